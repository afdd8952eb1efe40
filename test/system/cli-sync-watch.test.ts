import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandLineOnShare } from '../support/cli-share';
import { readTree, writeTree } from '../support/host';
import { eventually } from '../support/pairs';

test('it syncs both ways, prints each run as a line of JSON, and Ctrl-C in a copy leaves nothing half done', async () => {
  const { start, cwd, directory, host } = await commandLineOnShare({ local: { first: 'x' } });
  const { child, soFar, ended } = start('sync', '--watch', '--two-way', '--json', '.', 'share:/');
  await eventually(() => soFar().stderr).toContain('Watching');
  writeTree(directory, { second: 'x' });
  await eventually(() => soFar().stdout).toContain('second');
  const write = host.holdCall({ name: 'WRITE' });
  writeTree(cwd, { third: Buffer.alloc(20 << 20) });
  await write.reached;
  child.kill('SIGINT');
  await eventually(() => soFar().stderr).toContain('Stopping');
  write.release();
  const { status, stdout } = await ended;
  expect([status, fs.readdirSync(directory)]).toEqual([0, ['first', 'second']]);
  const runs = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(runs).toMatchObject([
    [{ name: 'first', action: 'copy-to-right' }],
    [{ name: 'second', action: 'copy-to-left' }],
  ]);
});

test('on a terminal a safety stop waits for the answer: yes goes on, and no ends the command', async () => {
  const { onTerminal, cwd, directory } = await commandLineOnShare({ local: { 'top/a': 'x' } });
  const { child, soFar, ended } = onTerminal('sync', '--watch', '--delete', 'top', 'share:/copy');
  const questions = () => soFar().stdout.split('Go on?').length - 1;
  await eventually(() => soFar().stdout).toContain('Watching');
  fs.rmSync(join(cwd, 'top/a'));
  await eventually(questions).toBe(1);
  expect(readTree(join(directory, 'copy'))).toEqual({ a: 'x' });
  child.stdin.write('y\n');
  await eventually(() => soFar().stdout).toMatch(/remove right +a/);
  writeTree(cwd, { 'top/b': 'x' });
  await eventually(() => soFar().stdout).toMatch(/copy to right +b/);
  fs.rmSync(join(cwd, 'top/b'));
  await eventually(questions).toBe(2);
  child.stdin.write('n\n');
  expect([(await ended).status, readTree(join(directory, 'copy'))]).toEqual([1, { b: 'x' }]);
});

test('what can never work ends it at once', async () => {
  const { run } = await commandLineOnShare({ local: { 'a/b': null } });
  const words = [
    ['none', 'share:/'],
    ['a', 'a/b'],
    ['a', 'share:/', '--dry-run'],
  ];
  const endings = await Promise.all(words.map((more) => run('sync', '--watch', ...more)));
  expect(endings).toMatchObject([
    { status: 1, stderr: expect.stringContaining('does not exist') },
    { status: 1, stderr: expect.stringContaining('overlap') },
    { status: 2, stderr: expect.stringContaining('cannot be used with') },
  ]);
});
