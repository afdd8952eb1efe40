import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandLineOnShare } from '../support/cli-share';
import { readTree } from '../support/host';
import { HOST_KINDS } from '../support/host-kinds';

test.each([
  ['Linux', 'linux', 'exact'],
  ['Windows', 'windows', 'ignore-case'],
  ['macOS', 'macos', 'ignore-case-and-form'],
] as const)('doctor tells a %s host, and leaves nothing in the share', async (system, kind, names) => {
  const { ok, json, directory } = await commandLineOnShare({ ...HOST_KINDS[system], tree: { notes: 'n' } });
  const { mtimeMs } = fs.statSync(directory);
  expect(await ok('doctor')).toContain(`share is on ${system}`);
  expect(await json('doctor')).toMatchObject({ shares: ['share'], shareHosts: [{ share: 'share', kind, names }] });
  expect(fs.statSync(directory).mtimeMs).toBe(mtimeMs);
});

const local = { 'd/fine': '0', 'd/a:b': '1', 'd/a_b': '2', 'd/sub/nul': '3' };

test('mv is refused whole for names that Windows cannot hold, until it may replace them', async () => {
  const { run, cwd, directory } = await commandLineOnShare({ ...HOST_KINDS.Windows, local });
  const refused = await run('mv', 'd', 'share:/');
  expect(refused.status).toBe(1);
  expect(refused.stderr).toMatch(/d\/a:b: .*":"[^]*sub\/nul: .*device[^]*2 names[^]*--replace-names/);
  expect([readTree(cwd), readTree(directory)]).toEqual([local, {}]);

  const replaced = await run('mv', '--replace-names', 'd', 'share:/');
  expect(replaced).toMatchObject({ status: 0, stderr: expect.stringContaining('d/a:b arrived as “a_b (2)”') });
  expect(readTree(cwd)).toEqual({});
  expect(readTree(join(directory, 'd'))).toEqual({ fine: '0', 'a_b (2)': '1', a_b: '2', 'sub/nul_': '3' });
});

test.each(['a:b', 'a.', 'nul'])('%s as the destination reaches no other entry', async (name) => {
  const { run, directory } = await commandLineOnShare({ ...HOST_KINDS.Windows, tree: { a: 'kept' }, local: { f: '' } });
  const { status, stderr } = await run('mv', '--on-conflict', 'overwrite', 'f', `share:/${name}`);
  expect([status, stderr]).toEqual([1, expect.stringContaining('--replace-names')]);
  expect(readTree(directory)).toEqual({ a: 'kept' });
});

test('a move that is killed while it replaces names is finished by the same command', async () => {
  const { host, start, ok, cwd, directory } = await commandLineOnShare({
    ...HOST_KINDS.Windows,
    local: { 'x?/a:b': '1', 'x?/a?b': '2', 'x?/y|z/late.': '3' },
  });
  const words = ['mv', '--replace-names', 'x?', 'share:/'];
  const held = host.holdCall({ name: 'RENAME', nth: 3 });
  const { child, ended } = start(...words);
  await held.reached;
  child.kill('SIGKILL');
  await ended;
  held.release();
  await ok(...words);
  const arrived = readTree(join(directory, 'x_'));
  expect(Object.keys(arrived).sort()).toEqual(['a_b', 'a_b (2)', 'y_z/late_']);
  expect([Object.values(arrived).sort(), fs.readdirSync(directory), readTree(cwd)]).toEqual([
    ['1', '2', '3'],
    ['x_'],
    {},
  ]);
});
