import { execFile } from 'node:child_process';
import {
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { appFolders } from '../../../electron/base/xdg';
import { Settings } from '../../../electron/settings/settings';

let folder, settings;

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'gangway-settings-'));
  settings = new Settings(folder);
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

const unusable = (cause: string) => ({ reason: { kind: 'unusable-settings', cause: expect.stringContaining(cause) } });

test.each([
  ['', 'damaged'],
  ['{"version":1,"sha', 'damaged'],
  ['null', 'damaged'],
  ['{"shares":[]}', 'damaged'],
  ['{"version":1,"shares":[{"name":5}]}', 'damaged'],
  ['{"version":2,"other":true}', 'newer Gangway'],
])('the file %j gives no defaults, and stays until it is set aside', async (text, cause) => {
  writeFileSync(settings.path, text);
  await expect(settings.share('a')).rejects.toMatchObject(unusable(cause));
  await expect(settings.updateShare('a', { options: 'rw' })).rejects.toMatchObject(unusable(cause));
  expect(readFileSync(settings.path, 'utf8')).toBe(text);

  const aside = await settings.setAside();
  expect(readFileSync(aside, 'utf8')).toBe(text);
  expect((await settings.share('a')).options).toBe('');
});

test.each([
  ['a folder', 'It is a folder', (path) => mkdirSync(path)],
  ['a link to nothing', 'link that leads nowhere', (path) => symlinkSync('unplugged/settings.json', path)],
  ['a link to itself', 'links form a loop', (path) => symlinkSync(path, path)],
])("%s in the file's place gives no defaults", async (_, cause, make) => {
  make(settings.path);
  await expect(settings.share('a')).rejects.toMatchObject(unusable(cause));
});

test('a folder of settings that is a link to nothing gives no defaults', async () => {
  symlinkSync('unplugged', join(folder, 'config'));
  const behindLink = new Settings(join(folder, 'config/gangway'));
  await expect(behindLink.share('a')).rejects.toMatchObject(unusable('link that leads nowhere'));
});

test('a file that has been repaired is not set aside', async () => {
  await settings.updateShare('a', { options: 'ro' });
  expect(await settings.setAside()).toBeUndefined();
  expect((await settings.share('a')).options).toBe('ro');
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
    const settings = new Settings(${JSON.stringify(folder)});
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
