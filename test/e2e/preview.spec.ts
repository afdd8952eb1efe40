import fs from 'node:fs';
import { seascape } from '../../electron/host/demo/demo-media';
import { mediaUrl } from '../../electron/ipc/contract/media-url';
import { silentWav, stillWebm } from '../support/media';
import { expect, test, type Gangway } from '../support/window';
import { inspect, onShare, topDialog } from '../support/window-documents';

async function preview(g: Gangway, name: string) {
  await g.left.select(name);
  await g.page.keyboard.press('Space');
  await expect(topDialog(g).getByRole('heading')).toHaveText(name);
  return topDialog(g);
}

test('Space shows a file, the arrows go on to the next, and Space closes', async ({ browse }) => {
  const g = await browse({
    share: {
      '1.json': `{\n${'  "answer": 42,\n'.repeat(30_000)}}`,
      '2 #?%.png': seascape([40, 80, 160], [250, 180, 120], 0.4),
      '3.png': 'not a picture',
      '4.bin': Buffer.alloc(10),
      '5.txt': '',
      '6.png': { link: '/outside.png' },
    },
  });
  const dialog = await preview(g, '1.json');
  await expect(dialog.getByRole('textbox')).toContainText('"answer": 42');
  await expect(dialog).toContainText('The first 256 KiB are shown');
  await inspect(g, 'preview-text');
  for (const words of ['640 × 400 pixels', 'cannot be shown', 'No preview', 'The file is empty', 'outside the share']) {
    await g.page.keyboard.press('ArrowRight');
    await expect(dialog).toContainText(words);
    if (words.endsWith('pixels')) await inspect(g, 'preview-image');
  }
  await g.review('preview-error');
  await g.page.keyboard.press('Space');
  await expect(dialog).toHaveCount(0);
  await expect(g.left.grid).toBeFocused();
  await expect(g.left.selectedNames).toHaveText(['6.png']);
});

for (const [kind, name] of [
  ['audio', 'long.wav'],
  ['video', 'long.webm'],
]) {
  test(`${kind} plays and can seek, by keyboard too`, async ({ browse }) => {
    const g = await browse();
    fs.writeFileSync(onShare(g, name), kind === 'audio' ? silentWav(600) : await stillWebm(g.page, 600));
    const player = (await preview(g, name)).locator(kind);
    const playingAt = () =>
      player.evaluate((it: HTMLMediaElement) => (it.seeking || it.readyState < 2 ? NaN : it.currentTime));
    await expect(player).toBeFocused();
    await expect(player).toHaveJSProperty('duration', 600);
    await player.evaluate((it: HTMLMediaElement) => void (it.currentTime = 500));
    await expect.poll(playingAt).toBeGreaterThan(500);
    await inspect(g, `preview-${kind}`);
    await g.page.keyboard.press('Home');
    await expect.poll(playingAt).toBeLessThan(400);
    await g.page.keyboard.press('Enter');
    await expect(player).toHaveJSProperty('paused', true);
    await g.page.keyboard.press('Space');
    await expect(player).toHaveCount(0);
  });
}

test('names, HTML and SVG that try to run script are only shown', async ({ browse }) => {
  const script = "console.log('script ran')";
  const name = `<img src=x onerror="${script}">.html`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="20" height="10" onload="${script}"><script>${script}</script></svg>`;
  const g = await browse({ share: { [name]: `<script>${script}</script>`, 'a.svg': svg, 'a.js': script } });
  const ran: string[] = [];
  g.page.on('console', (message) => message.text() === 'script ran' && ran.push(message.text()));

  await expect((await preview(g, name)).getByRole('textbox')).toHaveText(`<script>${script}</script>`);
  await g.page.keyboard.press('Escape');
  await expect(await preview(g, 'a.svg')).toContainText('20 × 10 pixels');
  await g.page.keyboard.press('Escape');
  await g.left.select(name);
  await g.page.keyboard.press('Alt+Enter');
  await expect(topDialog(g)).toContainText(`share:/${name}`);
  await g.page.keyboard.press('Escape');
  await g.page.keyboard.press('Control+F');
  await g.page.getByRole('textbox', { name: 'Name' }).fill('img');
  await g.page.getByRole('option', { name }).dblclick();
  await expect(g.page.getByRole('textbox', { name: 'Text', exact: true })).toHaveText(`<script>${script}</script>`);

  // Even as a page of its own, which Gangway never makes it, the SVG is inert. The same text from elsewhere does run.
  const urls = [mediaUrl({ share: 'share', path: '/a.svg' }, ''), `data:image/svg+xml,${encodeURIComponent(svg)}`];
  const ranAsPage = await g.app.evaluate(async ({ BrowserWindow }, urls) => {
    const window = new BrowserWindow({ show: false });
    const logged: string[] = [];
    window.webContents.on('console-message', (_event, _level, message) => logged.push(message));
    const results = [];
    for (const url of urls) {
      await window.loadURL(url);
      results.push(logged.includes('script ran'));
    }
    window.destroy();
    return results;
  }, urls);
  expect([ran, ranAsPage]).toEqual([[], [false, true]]);
});
