import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeProgram } from '../../../electron/cli/arguments';
import { bash } from '../../../electron/cli/completion/bash';
import { splitLine } from '../../../electron/cli/completion/command-line';
import { runInProcess } from '../../support/cli-in-process';
import { temporaryFolder } from '../../support/host';

const MENU = '37';

/** What bash is offered for the line's last word, if readline replaces all of that. `‸` is the cursor. */
async function offered(line: string, type = MENU): Promise<string[]> {
  const cwd = temporaryFolder({
    ...{ 'top/dir/in': '', 'top/doc': '', 'top/.hidden': '', 'top/link': { link: 'dir' }, 'top/p q': '', top$: '' },
    ...{ 'a:b': '', '-dash': '', 'top/p$r': '' },
  });
  const [before, after = ''] = `gangway ${line}`.split('‸');
  const words = ['complete', '--', 'bash', before, after, before.split(' ').at(-1)!, type];
  const { status, stdout, stderr } = await runInProcess(words, {
    cwd,
    home: cwd,
    env: { GANGWAY_COMPLETION_MS: '60000' },
  });
  expect([status, stderr]).toEqual([0, '']);
  return stdout.split('\n').slice(1, -1);
}

test.each([
  ['mk', ['mkdir']],
  ['comp', ['completion']],
  ['--host embedded -o ro ca', ['cat']],
  ['help ca', ['cat']],
  ['completion ', ['bash', 'zsh']],
  ['rm --f', ['--force']],
  ['rm x --sh', ['--share']],
  ['cp --on-conflict o', ['overwrite']],
  ['cp --on-conflict=s', ['--on-conflict=skip']],
  ['--host u', ['unix:']],
  ['--host unix:top/do', ['unix:top/doc']],
  ['--share w=top/', ['w=top/dir/', 'w=top/link/']],
  ['host --socket a', ['a:b']],
  ['find . --name ', []],
  ['bogus ', []],
  ['--share w=top ls ', ['top\\$', 'top/', 'w:/']],
  ['--share w=top ls -- -', ['-dash']],
  ['--share w=top ls ./a', ['./a:b']],
  ['--share w=top ls w:', ['w:/dir/', 'w:/doc', 'w:/link/', 'w:/p\\ q', 'w:/p\\$r']],
  ['--share=w=top ls W:/.', ['W:/.hidden']],
  ['--share w=top ls w:link/../di', ['w:link/../dir/']],
  ['--share w=~/top ls w:/do', ['w:/doc']],
  ['--share "w=${HOME}/top" 2>log ls w:/do', ['w:/doc']],
  ['--share w=top ls w:/p\\', ['w:/p\\ q', 'w:/p\\$r']],
  ['ls w:/do‸ --share w=top', ['w:/doc']],
  ['--share w=top cat w:/doc > ', ['a:b', 'top\\$', 'top/']],
  ['--share w=top mount ', ['w']],
  ['--share w=top mount w ', ['top/']],
  ['--share w=top mount w top ', []],
  ['--share w=top ls w:/missing/', []],
  ['--share w=top ls other:/', []],
  ['--share w=top -o bogus ls w:/', []],
  ['--share w=missing ls top/do', ['top/doc']],
  ['--share w=$(echo top) ls w:/', []],
  ['--host $UNSET ls d', []],
  ['--host unix:missing ls to', ['top\\$', 'top/']],
])('gangway %s', async (line, expected) => expect(await offered(line)).toEqual(expected));

test('Tab inserts no half of an escape, and a list shows bare names', async () => {
  expect(await offered('ls top/p', '9')).toEqual(['top/p', 'top/p ']);
  expect(await offered('ls top/p', '63')).toEqual(['p q', 'p$r']);
});

test('every command and flag of the help is offered', async () => {
  const program = describeProgram();
  const commands = program.createHelp().visibleCommands(program);
  expect(await offered('')).toEqual(commands.map((command) => command.name()).sort());
  for (const command of commands) {
    const flags = command.options.filter(({ hidden }) => !hidden).flatMap(({ short, long }) => long ?? short);
    expect(await offered(`${command.name()} -`)).toEqual(expect.arrayContaining(flags));
  }
});

test('what is inserted is the name, both to bash and to the next Tab', () => {
  const name = fc.string({ unit: fc.constantFrom(...'a0 \t\n\x1b\'"\\$`!~*?[]{}()<>|&;#:=é🚢\u202e'), minLength: 1 });
  const cases = fc.sample(fc.tuple(fc.constantFrom('', "'", '"'), name), 300);
  const lines = cases.map(([quote, text]) => {
    const [word] = splitLine(`${quote}x`);
    const completion = { word, candidates: [{ text: `x${text}`, label: text }], leftToShell: undefined };
    return quote + bash.reply(completion, ['x', '9']).split('\n')[1];
  });
  const names = cases.map(([, text]) => `x${text}`);
  expect(lines.map((line) => splitLine(line).map(({ text }) => text))).toEqual(names.map((text) => [text]));
  const options = { cwd: temporaryFolder(), env: { LANG: 'C.UTF-8' }, encoding: 'utf8' } as const;
  const read = execFileSync('/bin/bash', ['--norc', '-c', `printf '%s\\0' ${lines.join(' ')}`], options);
  expect(read.split('\0').slice(0, -1)).toEqual(names);
});
