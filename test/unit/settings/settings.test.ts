import { execFile } from 'node:child_process';
import { lstatSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { explain } from '../../../electron/base/explain';
import { appFolders } from '../../../electron/base/xdg';
import { Settings } from '../../../electron/settings/settings';

let folder, notices, settings;

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'gangway-settings-'));
  notices = [];
  settings = new Settings(folder, (notice) => notices.push(explain(notice).cause));
});
afterEach(() => rmSync(folder, { recursive: true }));

test('a share starts with defaults, and reading writes nothing', async () => {
  expect(await settings.share('a')).toEqual({ options: '', mountAtStart: false, fuse: false, mountPoint: '' });
  expect(readdirSync(folder)).toEqual([]);
});

test('changes add up, under any spelling of the name', async () => {
  await settings.updateShare('Work', { options: 'ro' });
  await settings.updateShare('WORK', { mountAtStart: true });
  await settings.updateShare('__proto__', { options: 'sync' });
  expect(await settings.shares()).toMatchObject([
    { name: 'Work', options: 'ro', mountAtStart: true },
    { name: '__proto__', options: 'sync' },
  ]);
});

test('version 1 opens whole, with a byte-order mark too, and unknown keys survive a save', async () => {
  const share = { name: 'a', options: 'ro', mountAtStart: true, fuse: true, mountPoint: '/m', later: 1 };
  writeFileSync(settings.path, `\uFEFF${JSON.stringify({ version: 1, shares: [share], extra: 2 })}`);
  expect(await settings.share('a')).toEqual({ options: 'ro', mountAtStart: true, fuse: true, mountPoint: '/m' });
  await settings.updateShare('a', { options: 'rw' });
  expect(JSON.parse(readFileSync(settings.path, 'utf8'))).toEqual({
    version: 1,
    shares: [{ ...share, options: 'rw' }],
    extra: 2,
  });
});

test.each(['', '{"version":1,"sha', 'null', '{"shares":[]}', '{"version":1,"shares":[{"name":5}]}'])(
  'the damaged file %j is set aside with a message',
  async (text) => {
    writeFileSync(settings.path, text);
    await settings.updateShare('a', { options: 'ro' });
    const aside = readdirSync(folder).find((name) => name.includes('damaged'));
    expect(readFileSync(join(folder, aside), 'utf8')).toBe(text);
    expect(notices).toEqual([expect.stringContaining(aside)]);
    expect((await settings.share('a')).options).toBe('ro');
  },
);

test('a file from a newer release is reported and never touched', async () => {
  const text = '{"version":2,"other":true}';
  writeFileSync(settings.path, text);
  expect(await settings.shares()).toEqual([]);
  expect(notices).toEqual([expect.stringContaining('newer Gangway')]);
  await expect(settings.updateShare('a', { options: 'ro' })).rejects.toMatchObject({ code: 'ENOTSUP' });
  expect(readFileSync(settings.path, 'utf8')).toBe(text);
});

test('a link to the file stays a link', async () => {
  writeFileSync(join(folder, 'real.json'), '{"version":1,"shares":[]}');
  symlinkSync('real.json', settings.path);
  await settings.updateShare('a', { options: 'ro' });
  expect(lstatSync(settings.path).isSymbolicLink()).toBe(true);
  expect(readFileSync(join(folder, 'real.json'), 'utf8')).toContain('"ro"');
});

test("processes that save at once keep each other's changes", async () => {
  const script = (prefix) => `
    const { Settings } = await import('./electron/settings/settings.ts');
    const settings = new Settings(${JSON.stringify(folder)}, (notice) => { throw notice; });
    while ((await settings.shares()).length === 0 && '${prefix}' === 'a') await new Promise((go) => setTimeout(go, 5));
    for (let i = 0; i < 40; i++) await settings.updateShare('${prefix}' + i, { options: 'ro' });`;
  const run = (prefix) =>
    promisify(execFile)(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script(prefix)]);
  await Promise.all([run('a'), run('b')]);
  expect(await settings.shares()).toHaveLength(80);
});

test('folders follow the XDG variables, and ignore relative ones', () => {
  expect(appFolders({ HOME: '/h', XDG_CONFIG_HOME: '/c', XDG_DATA_HOME: 'relative' })).toMatchObject({
    config: '/c/gangway',
    data: '/h/.local/share/gangway',
    state: '/h/.local/state/gangway',
  });
});
