import { expect, test } from 'vitest';
import { onShareInProcess } from '../../support/cli-in-process';

const tree = { 'a.c': '', 'a.log': '', 'build/out': '', Icon: '', 'Icon\r': '' };

test.each([
  ['a whole .gitignore', ['# What is built\n/build/\n\n*.log\nIcon[\r]']],
  ['one that Windows has saved', ['\uFEFF/build/\r\n# Logs\r\n*.log\r\nIcon\r\r\n']],
  ['the same, read line by line', ['\uFEFF/build/\r', '*.log\r', '\r', 'Icon\r\r']],
])('--exclude takes %s', async (_, texts) => {
  const { run } = await onShareInProcess({ tree });
  const { stdout } = await run('find', 'share:/', ...texts.flatMap((text) => ['--exclude', text]));
  expect(stdout.split('\n').sort()).toEqual(['', 'share:/', 'share:/Icon', 'share:/a.c']);
});

test.each([
  ['#recycle', 'write \\#'],
  ['*.log\rbuild\r', 'carriage return'],
  ['*.log\n./build', 'Its line “./build” cannot be used'],
])('--exclude refuses %j, which would not leave out what it names', async (text, cause) => {
  const { run } = await onShareInProcess({ tree });
  const refused = await run('find', 'share:/', '--exclude', text);
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
});
