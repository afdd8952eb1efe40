import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readSlice } from '../../../electron/documents/contents';
import { locationOfMediaUrl, mediaUrl } from '../../../electron/ipc/contract/media-url';
import { mediaResponse } from '../../../electron/shell/media-response';
import { ShareVolume } from '../../../electron/volumes/share/share-volume';
import { mountShare } from '../../support/engine';
import type { Tree } from '../../support/host';

async function serving(tree: Tree) {
  const share = await mountShare({ tree, windows: true });
  async function read({ location, offset, maxBytes }) {
    const { bytes, info } = await readSlice(
      { volume: new ShareVolume(share.mount), path: location.path },
      offset,
      maxBytes,
    );
    return { bytes, version: info };
  }
  const get = (path: string, Range?: string) =>
    mediaResponse(new Request(mediaUrl({ share: 'share', path }, '1'), { headers: Range ? { Range } : {} }), read);
  return { ...share, get };
}

test.each([
  [undefined, 200, null, '0123456789'],
  ['bytes=2-4', 206, 'bytes 2-4/10', '234'],
  ['bytes=7-', 206, 'bytes 7-9/10', '789'],
  ['bytes=-2', 206, 'bytes 8-9/10', '89'],
  ['bytes=-99', 206, 'bytes 0-9/10', '0123456789'],
  ['bytes=8-99', 206, 'bytes 8-9/10', '89'],
  ['bytes=10-', 416, 'bytes */10', ''],
  ['bytes=-0', 416, 'bytes */10', ''],
  ['bytes=5-2', 200, null, '0123456789'],
  ['lines=1-2', 200, null, '0123456789'],
])('answers the range %s', async (range, status, contentRange, body) => {
  const response = await (await serving({ 'a.wav': '0123456789' })).get('/a.wav', range);
  expect([response.status, response.headers.get('Content-Range'), await response.text()]).toEqual([
    status,
    contentRange,
    body,
  ]);
  if (body) expect(response.headers.get('Content-Length')).toBe(String(body.length));
});

test('streams a large file whole', async () => {
  const bytes = randomBytes(2_500_000);
  const response = await (await serving({ 'a.webm': bytes })).get('/a.webm');
  expect(bytes.equals(Buffer.from(await response.arrayBuffer()))).toBe(true);
});

test('a paused player past 4 GiB reads little ahead, holds no handle, and never gets a mix of two files', async () => {
  const { get, onDisk, host } = await serving({ 'a.webm': '' });
  fs.truncateSync(onDisk('a.webm'), 6 * 2 ** 30);
  const reader = (await get('/a.webm', `bytes=${5 * 2 ** 30}-`)).body!.getReader();
  await reader.read();
  await expect.poll(() => host.statistics()).toMatchObject({ openHandles: 0, calls: { READ: 2, CLOSE: 3 } });
  fs.truncateSync(onDisk('a.webm'), 7 * 2 ** 30);
  await reader.read();
  await expect(reader.read()).rejects.toThrow('changed');
});

test('serves nothing that could run, and says what is missing', async () => {
  const { get } = await serving({ 'a.html': '<p>', 'a.js': '', 'a.svg': '<svg/>' });
  const statuses = await Promise.all(
    ['/a.html', '/a.js', '/a.constructor', '/b.png'].map(async (path) => (await get(path)).status),
  );
  expect(statuses).toEqual([415, 415, 415, 404]);
  expect((await get('/a.svg')).headers.get('Content-Security-Policy')).toMatch(/^sandbox; default-src 'none'/);
});

test('any name comes back from its URL', () => {
  const name = fc.string({ unit: 'binary', minLength: 1 }).map((text) => `#?%+ &${text.replaceAll('/', '')}`);
  fc.assert(
    fc.property(fc.option(name), name, (share, file) => {
      expect(locationOfMediaUrl(mediaUrl({ share, path: `/${file}` }, '&path=/x'))).toEqual({
        share,
        path: `/${file}`,
      });
    }),
  );
});

test('an edit just before the last slice is read fails the body', async () => {
  const { get, host, onDisk } = await serving({ 'a.png': 'one' });
  const read = host.holdCall('READ', 'before');
  const body = (await get('/a.png')).text();
  await read.reached;
  fs.writeFileSync(onDisk('a.png'), 'two');
  fs.utimesSync(onDisk('a.png'), 1000, 1000);
  read.release();
  await expect(body).rejects.toThrow('changed');
});
