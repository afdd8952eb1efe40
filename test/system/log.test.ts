import fs from 'node:fs';
import { expect, test } from 'vitest';
import { commandLineOnShare } from '../support/cli-share';

test('doctor points to a log of the commands that failed, and of no others', async () => {
  const { ok, run, json } = await commandLineOnShare({ tree: { 'a.txt': 'secret', 'b.txt': 'secret' } });
  const { log } = await json('doctor');
  expect(await ok('doctor')).toMatch(new RegExp(`^Log: +${log}$`, 'm'));
  await ok('cat', 'share:/a.txt');
  await run('cat');
  expect(fs.existsSync(log)).toBe(false);

  await run('cat', 'share:/absent');
  await run('cp', 'share:/a.txt', 'share:/b.txt');
  expect(fs.readFileSync(log, 'utf8').trimEnd().split('\n')).toEqual([
    expect.stringMatching(/ cli\[\d+\] ENOENT \w+ share:\/absent/),
    expect.stringMatching(/ cli\[\d+\] EEXIST copy share:\/a\.txt/),
  ]);
});
