// What the table of cases against coreutils cannot show: JSON, hosts that fail, and other programs at work.
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { onShareInProcess } from '../../support/cli-in-process';
import { readTree } from '../../support/host';
import { HOST_KINDS } from '../../support/host-kinds';
import { beforeGuestCalls } from '../../support/meddle';

const tree = { f: 'f', 'd/x': 'x', 'd/y': 'y' };
const RELEASED_FIELDS = 'name type size mode uid gid mtimeMs atimeMs ctimeMs hostMode'.split(' ');

describe('--json', () => {
  test('of one operand has the released fields and no other', async () => {
    const { run } = await onShareInProcess({ tree });
    expect(Object.keys(JSON.parse((await run('stat', '--json', 'share:/f')).stdout))).toEqual(RELEASED_FIELDS);
    expect(JSON.parse((await run('ls', '--json', 'share:/f')).stdout).map(Object.keys)).toEqual([RELEASED_FIELDS]);
    for (const command of ['ls', 'stat'])
      expect(await run(command, '--json', 'share:/missing')).toMatchObject({ status: 1, stdout: '' });
  });

  test.each([
    ['ls', ['share:/d x', 'share:/d y', 'own own']],
    ['stat', ['share:/d d', 'own own']],
  ])('of %s with several is one array, whatever fails', async (command, expected) => {
    const { run } = await onShareInProcess({ tree, local: { own: '' } });
    const { status, stdout } = await run(command, '--json', 'share:/d', 'missing', 'own');
    expect([status, JSON.parse(stdout).map(({ operand, name }) => `${operand} ${name}`)]).toEqual([1, expected]);
    expect((await run(command, '--json', 'missing', 'other:/')).stdout).toBe('[]\n');
  });
});

describe('rm -f', () => {
  test('does not take a share that it cannot open for one without the file', async () => {
    const { run, directory } = await onShareInProcess({ tree });
    expect(await run('rm', '-f', 'other:/f')).toMatchObject({ status: 1 });
    expect(await run('--host', 'unix:missing', 'rm', '-f', 'share:/f')).toMatchObject({ status: 1 });
    expect(await run('-o', 'ro', 'rm', '-f', 'share:/f')).toMatchObject({ status: 1 });
    expect(readTree(directory)).toEqual(tree);
  });

  test('is content with a file that another program removes first', async () => {
    const { run, cwd } = await onShareInProcess({ local: { a: '', b: '' } });
    beforeGuestCalls('readdir', () => fs.rmSync(join(cwd, 'a'), { force: true }));
    expect(await run('rm', '-f', 'a', 'b')).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(readTree(cwd)).toEqual({});
  });

  test('is content with a name that Windows cannot have', async () => {
    const { run } = await onShareInProcess(HOST_KINDS.Windows);
    expect(await run('rm', '-f', 'share:/a?', 'share:/b')).toEqual({ status: 0, stdout: '', stderr: '' });
  });
});

describe('cp -r DIR/. .', () => {
  test.for(Object.entries(HOST_KINDS))('on %s leaves DIR whole, though it holds its own name', async ([, kind]) => {
    const before = { 'd/a': 'a', 'd/d/a': 'inner', 'd/sub/b': 'b' };
    const { run, directory } = await onShareInProcess({ ...kind, tree: before });
    const { status, stderr } = await run('cp', '-r', '--on-conflict=overwrite', 'share:/d/.', 'share:/');
    expect([status, stderr]).toEqual([1, expect.stringContaining('which holds it')]);
    expect(readTree(directory)).toEqual({ ...before, a: 'a', 'sub/b': 'b' });
  });

  test('counts the patterns of --exclude from DIR', async () => {
    const local = { 'd/a': '', 'd/sub/a': '', 'd/sub/b': '' };
    const { run, cwd } = await onShareInProcess({ local });
    expect(await run('cp', '-r', '--exclude=/a', '--exclude=sub/b', 'd/.', '.')).toMatchObject({ status: 0 });
    expect(readTree(cwd)).toEqual({ ...local, 'sub/a': '' });
  });
});
