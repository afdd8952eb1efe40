import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandLineOnShare } from '../support/cli-share';
import { readTree } from '../support/host';

const tree = { 'p/a.c': 'a', 'p/a.log': 'l', 'p/build/out': 'o', 'p/src/build/b.c': 'b' };
const EXCLUDING = ['--exclude', '/build', '--exclude=*.log'];
const WANTED = { 'a.c': 'a', 'src/build/b.c': 'b' };

test.each([
  ['one folder', ['share:/p', 'there/new'], 'there/new'],
  ['its contents', ['share:/p/.', 'there'], 'there'],
  ['each of its entries', [...['a.c', 'a.log', 'build', 'src'].map((name) => `share:/p/${name}`), 'there'], 'there'],
])('cp leaves out the same of %s', async (_, operands, target) => {
  const { run, cwd } = await commandLineOnShare({ tree, local: { there: null } });
  expect(await run('cp', '-r', ...EXCLUDING, ...operands)).toMatchObject({ status: 0, stderr: '' });
  expect(readTree(join(cwd, target))).toEqual(WANTED);
});

test('find leaves things out, and a pattern that cannot match is wrong usage', async () => {
  const { run } = await commandLineOnShare({ tree });
  const { stdout } = await run('find', 'share:/p', '--name', '*.*', ...EXCLUDING, '--exclude', 'b.c');
  expect(stdout).toBe('share:/p/a.c\n');
  const refused = await run('find', 'share:/p', '--exclude', './build');
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining('begin with /') });
});
