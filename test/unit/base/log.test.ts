import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FsError, stated } from '../../../electron/base/errors';
import { Log } from '../../../electron/base/log';
import { temporaryFolder } from '../../support/host';

function newLog() {
  const path = join(temporaryFolder(), 'state/gangway.log');
  return { path, log: new Log('cli', path), text: () => fs.readFileSync(path, 'utf8') };
}

test('writes a failure on one line that only its user can read', () => {
  const { log, path, text } = newLog();
  log.error(
    new FsError('EBUSY', { operation: 'remove', path: 's:/a\nb\x1b', status: -119, reason: { kind: 'host-busy' } }),
  );
  expect(text()).toMatch(/^\d{4}-\S+Z cli\[\d+\] EBUSY remove s:\/a%0Ab%1B \(host-busy\) status -119\n$/);
  expect(fs.statSync(path).mode & 0o777).toBe(0o600);
});

test('says where an unexpected error arose, and nothing that an error quotes', () => {
  const { log, text } = newLog();
  log.error(new SyntaxError('"secret\n    at secret" is not valid JSON'));
  log.error(new FsError('EINVAL', { operation: 'read', reason: stated('It holds secret.', 'Remove secret.') }));
  log.error('secret');
  expect(text()).toMatch(/EIO finish\n {4}SyntaxError\n {4}at .*log\.test\.ts/);
  expect(text()).toContain('EINVAL read');
  expect(text()).not.toContain('secret');
});

test('keeps the newest entries, in order, in two small files', () => {
  const { log, path, text } = newLog();
  for (let number = 0; number < 1000; number++) log.event(`#${number} ${'x'.repeat(5000)}`);
  expect(fs.readdirSync(join(path, '..')).sort()).toEqual(['gangway.log', 'gangway.log.1']);
  for (const file of [path, `${path}.1`]) expect(fs.statSync(file).size).toBeLessThanOrEqual(256 * 1024);
  const kept = (fs.readFileSync(`${path}.1`, 'utf8') + text()).match(/#\d+/g) ?? [];
  expect(kept.length).toBeGreaterThan(250);
  expect(kept).toEqual(kept.map((_, index) => `#${1000 - kept.length + index}`));
});

test('is silent where it cannot write', () => {
  const folder = temporaryFolder({ state: 'a file' });
  expect(() => new Log('cli', join(folder, 'state/gangway.log')).event('lost')).not.toThrow();
});
