import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { applicationsFor } from '../../../electron/documents/applications/applications';
import { argumentsFor } from '../../../electron/documents/applications/exec-line';
import { launch } from '../../../electron/documents/applications/launch';
import { desktopEntry as entry, installDesktop } from '../../support/applications';
import { temporaryFolder, writeTree } from '../../support/host';
import { startJobs } from '../../support/jobs';

const DESKTOP = {
  'system/applications/paint.desktop': entry('Paint', 'MimeType=image/png;\nName[de] = Malen\nName[de_CH]=Mole'),
  'system/applications/write.desktop': entry('Write', 'MimeType=text/plain;'),
  'system/applications/films.desktop': entry('Films', 'MimeType=video/mp2t;'),
  'system/applications/vi.desktop': entry('Vi', 'MimeType=text/plain;\nTerminal=true'),
  'system/applications/clock.desktop': entry('Clock', '', 'true'),
  'system/applications/plasma.desktop': entry('Plasma', 'OnlyShowIn=KDE;'),
  'bin/true': { link: '/bin/true' },
};

/** On a desktop whose only program is `true`, and which has not indexed the `late` entries. */
async function offered(name: string, contents: string, env = {}, late = {}) {
  const root = temporaryFolder();
  const desktop = { HOME: root, PATH: join(root, 'bin'), ...installDesktop(root, DESKTOP), ...env };
  writeTree(join(root, 'data/applications'), late);
  const { place } = await startJobs({ tree: { [name]: contents } });
  return { root, applications: await applicationsFor(await place(`share:/${name}`), desktop) };
}

test.each([
  ['a.PNG', '\0\0', {}, ['Paint default', 'Films other', 'Write other']],
  ['notes.png', 'text', { LANG: 'de_AT.UTF-8' }, ['Malen default', 'Write suited', 'Films other']],
  ['main.ts', 'let a', { LANGUAGE: 'xx:de_CH' }, ['Write default', 'Films other', 'Mole other']],
  ['a.txt', '', { TERMINAL: 'true' }, ['Vi default', 'Write suited', 'Films other', 'Paint other']],
  ['a', '\0\0', { XDG_CURRENT_DESKTOP: 'KDE' }, ['Films other', 'Paint other', 'Plasma other', 'Write other']],
])('lists the applications for %s, the best first', async (name, contents, env, expected) => {
  const { applications } = await offered(name, contents, env);
  expect(applications.map(({ name, fit }) => `${name} ${fit}`)).toEqual(expected);
});

const NAME = '100%f "sure" $5';

test.each([
  ['true -qwindowtitle %c %u', '', ['true', '-qwindowtitle', NAME, '/f']],
  ['true -caption "%c" %i %%c %F', 'Icon=a b', ['true', '-caption', NAME, '--icon', 'a b', '%c', '/f']],
  ['true %i --from=%k "" %d %D %n %N %v %m', '', ['true', '--from=ENTRY', '', '/f']],
  [String.raw`true "a\\\\b\s\\$c" --url=%u`, '', ['true', 'a\\b $c', '--url=file:///f']],
  ['true %f', 'Terminal=true\nPath=/my %folder', ['true', '-e', 'env', '--chdir=/my %folder', 'true', '/f']],
])('fills in the entry %s', async (exec, more, expected) => {
  const late = { 'late.desktop': entry(NAME, `MimeType=text/plain;\n${more}`, exec) };
  const { root, applications } = await offered('a.txt', 'text', { TERMINAL: 'true' }, late);
  const { command, fit } = applications.find(({ id }) => id === 'late.desktop')!;
  const words = expected.map((word) => word.replace('ENTRY', join(root, 'data/applications/late.desktop')));
  expect([fit, argumentsFor(command, '/f')]).toEqual(['suited', words]);
});

const PATH = `/a b/$(x) "%f" 'q'.txt`;

test.each([
  ['edit', ['edit', PATH]],
  ['edit %i --wait %F -n', ['edit', '--wait', PATH, '-n']],
  [
    String.raw`"/opt/my app/run" "a \"b\" \$c" 100%% --file=%f`,
    ['/opt/my app/run', 'a "b" $c', '100%', `--file=${PATH}`],
  ],
  [`sh -c 'cat "$0"' %u`, ['sh', '-c', 'cat "$0"', PATH]],
])('reads the command %s', (command, expected) => {
  expect(argumentsFor(command, PATH)).toEqual(expected);
});

test.each([
  ['edit "open', 'open quote'],
  ['  ', 'empty'],
  ['edit %Y', 'stands for nothing'],
  ['sh -c "cat %f"', 'inside quotes'],
])('refuses the command %j', (command, cause) => {
  expect(() => argumentsFor(command, PATH)).toThrow(cause);
});

test('tells of a program that is missing, and of one that gives up at once', async () => {
  const folder = temporaryFolder({ broken: '#!/bin/sh\nexit 3\n' });
  fs.chmodSync(join(folder, 'broken'), 0o755);
  await expect(launch(join(folder, 'missing'), '/a', () => undefined)).rejects.toThrow('There is no program named');
  const failure = await new Promise((resolve) => void launch(join(folder, 'broken'), '/a', resolve));
  expect(String(failure)).toContain('ended at once, with status 3');
});
