import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { STATUS } from '../../electron/shfl/status';
import { expect, test, type Gangway } from '../support/window';
import { onShare } from '../support/window-documents';

/** Red on the left and blue on the right, as stored. */
async function picture(g: Gangway, type: string, width: number, height: number): Promise<Buffer> {
  const url = await g.page.evaluate(
    ({ type, ...size }) => {
      const canvas = Object.assign(document.createElement('canvas'), size);
      const context = canvas.getContext('2d')!;
      Object.assign(context, { fillStyle: 'blue' }).fillRect(0, 0, size.width, size.height);
      Object.assign(context, { fillStyle: 'red' }).fillRect(0, 0, size.width / 2, size.height);
      return canvas.toDataURL(type);
    },
    { type, width, height },
  );
  return Buffer.from(url.split(',')[1], 'base64');
}

/** EXIF orientation 6: to be turned clockwise. */
const turned = (jpeg: Buffer): Buffer =>
  Buffer.concat([
    jpeg.subarray(0, 2),
    Buffer.from('ffe100224578696600004d4d002a00000008000101120003000000010006000000000000', 'hex'),
    jpeg.subarray(2),
  ]);

/** With a header that gives it this width and height. */
function claiming(jpeg: Buffer, sidePx: number): Buffer {
  const changed = Buffer.from(jpeg);
  const frame = jpeg.indexOf('ffc00011', 'hex');
  for (const offset of [5, 7]) changed.writeUInt16BE(sidePx, frame + offset);
  return changed;
}

const rowOf = (g: Gangway, name: string) => g.page.getByRole('row').filter({ has: g.page.getByTitle(name) });

/** Its size, and the colour of its top right corner. */
const shown = (g: Gangway, name: string) =>
  expect.poll(() =>
    rowOf(g, name)
      .locator('img.thumbnail')
      .evaluate((image: HTMLImageElement) => {
        if (!image.complete) return 'loading';
        const context = new OffscreenCanvas(8, 8).getContext('2d')!;
        context.drawImage(image, 0, 0, 8, 8);
        const [red] = context.getImageData(7, 0, 1, 1).data;
        return `${image.naturalWidth}×${image.naturalHeight} ${red > 128 ? 'red' : 'blue'}`;
      }),
  );

const cached = (g: Gangway, folder: string): string[] => {
  const path = join(g.env.XDG_CACHE_HOME, 'thumbnails', folder);
  const names = fs.existsSync(path) ? fs.readdirSync(path, { recursive: true, encoding: 'utf8' }) : [];
  return names.filter((name) => name.endsWith('.png')).map((name) => join(path, name));
};

test('a thumbnail is made once, in a process of its own, and kept where the desktop keeps them', async ({ launch }) => {
  const g = await launch({ ownHost: {} });
  const reads = () => g.host.statistics().calls.READ ?? 0;
  const photo = await picture(g, 'image/jpeg', 1600, 1200);
  const odd = 'é [a];b#c?d&e+f%(1)~!.jpg';
  const files = {
    'photo.jpg': photo,
    'upright.jpg': turned(photo),
    'tiny.png': await picture(g, 'image/png', 20, 10),
    'drawing.svg': '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 1"><path d="M0 0h2v1H0" fill="red"/></svg>',
    'broken.png': 'not a picture',
    'endless.jpg': claiming(photo, 12_000),
    'unlucky.jpg': photo,
  };
  for (const [name, bytes] of Object.entries(files)) fs.writeFileSync(onShare(g, name), bytes);
  fs.writeFileSync(join(g.home, odd), photo);
  g.host.failCall({ name: 'READ', path: 'unlucky.jpg' }, STATUS.DEV_IO_ERROR);
  await expect(g.left.names).toHaveCount(7);

  await g.app.evaluate(({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    const processes = (globalThis.frameProcesses = new Set([webContents.getProcessId()]));
    webContents.on('did-frame-finish-load', (_event, _isMain, processId) => processes.add(processId));
  });

  await test.step('an icon stands in while the picture is read', async () => {
    const slow = g.host.holdCall({ name: 'READ', path: 'photo.jpg' });
    await g.left.focus();
    await g.page.keyboard.press('Control+2');
    await expect.poll(() => slow.hits).toBe(1);
    await expect(rowOf(g, 'photo.jpg').locator('svg').first()).toBeVisible();
    slow.release();
  });

  await shown(g, 'photo.jpg').toBe('256×192 blue');
  expect(await g.app.evaluate(() => globalThis.frameProcesses.size)).toBeGreaterThan(1);
  await shown(g, 'upright.jpg').toBe('192×256 red');
  await shown(g, 'tiny.png').toBe('20×10 blue');
  await shown(g, 'drawing.svg').toBe('256×128 red');
  await expect.poll(() => [cached(g, 'large').length, cached(g, 'fail').length]).toEqual([4, 2]);

  await test.step('GLib takes the thumbnail of a guest file for its own', async () => {
    await g.right.focus();
    await g.page.keyboard.press('Control+2');
    await expect.poll(() => cached(g, 'large')).toHaveLength(5);
    const env = { ...process.env, ...g.env, GIO_USE_VFS: 'local', LC_ALL: 'C.UTF-8' };
    const info = execFileSync('gio', ['info', '-a', 'thumbnail::*', join(g.home, odd)], { env, encoding: 'utf8' });
    expect(info).toContain('thumbnail::is-valid: TRUE');
    const path = /thumbnail::path: (.*)/.exec(info)![1];
    expect([path, join(path, '..'), join(path, '../..')].map((one) => fs.statSync(one).mode & 0o777)).toEqual([
      0o600, 0o700, 0o700,
    ]);
    await g.review('photos');
  });

  await test.step('after a restart only the picture whose read had failed is read', async () => {
    await g.quit();
    const before = reads();
    await g.start();
    for (const pane of [g.left, g.right]) {
      await pane.focus();
      await g.page.keyboard.press('Control+2');
    }
    await shown(g, 'unlucky.jpg').toBe('256×192 blue');
    await expect(g.page.locator('img.thumbnail')).toHaveCount(6);
    expect(reads() - before).toBe(1);
  });

  await test.step('a picture that changes gets a new one in place of the old', async () => {
    fs.writeFileSync(onShare(g, 'photo.jpg'), turned(photo));
    fs.writeFileSync(onShare(g, 'broken.png'), files['tiny.png']);
    await shown(g, 'photo.jpg').toBe('192×256 red');
    await shown(g, 'broken.png').toBe('20×10 blue');
    await expect.poll(() => cached(g, 'large')).toHaveLength(7);
  });
});
