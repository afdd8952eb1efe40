// The window at each limit of docs/limits.md and past it, with small heaps.
import fs from 'node:fs';
import { join } from 'node:path';
import { MiB } from '../../electron/base/units';
import type { editorContract } from '../../electron/ipc/contract/editor';
import type { shareSettingsContract } from '../../electron/ipc/contract/share-settings';
import { expect, test } from '../support/window';
import { connectThrough } from '../support/window-client';

test('input at a limit works, and past it is refused in words', async ({ launch }) => {
  const largest = `${'x'.repeat(63)}\n`.repeat((16 * MiB) / 64);
  const deepest = '/d'.repeat(501);
  const g = await launch({
    share: { 'at.txt': largest, 'past.txt': `${largest}x`, [`${deepest}/leaf`]: '' },
    args: ({ hostWords }) => ['--js-flags=--max-old-space-size=256', ...hostWords],
  });
  const { page, left } = g;
  const ipc = await connectThrough(page);

  await test.step('the option string', async () => {
    const settings = ipc.client<typeof shareSettingsContract>('shareSettings');
    const apply = (last: string) => settings.call('apply', { share: 'share', options: 'rw,'.repeat(1364) + last });
    await apply('sync');
    await expect(apply('sync,')).rejects.toThrow('4097 characters long, and the limit is 4096');
  });

  await test.step('a request', async () => {
    const editor = ipc.client<typeof editorContract>('editor');
    const opening = editor.call('open', { location: { share: 'share', path: '/d'.repeat(40_000) } });
    await expect(opening).rejects.toThrow('over the limit of 65,536');
  });

  await test.step('a path', async () => {
    await left.goTo(`share:${deepest}`);
    await expect(left.names).toHaveText(['leaf']);
    await page.keyboard.press('Control+L');
    await left.root.getByRole('combobox', { name: 'Location' }).fill(`share:${'/d'.repeat(2048)}`);
    await page.keyboard.press('Enter');
    await expect(left.root.getByRole('alert')).toContainText('4096 bytes long, and the limit is 4095');
    await page.keyboard.press('Escape');
    await left.goTo('share:/');
  });

  await test.step('the editor', async () => {
    await left.open('past.txt');
    await expect(page.getByText("larger than the editor's limit of 16 MiB")).toBeVisible();
    await page.keyboard.press('Control+W');
    await left.open('at.txt');
    await page.locator('.cm-content').click({ position: { x: 20, y: 8 } });
    await page.keyboard.press('Control+Home');
    await page.keyboard.type('!');
    // What has been typed is saved even if that takes the file past the limit.
    await page.keyboard.press('Control+S');
    await expect.poll(() => fs.readFileSync(join(g.shareFolder, 'at.txt'), 'utf8') === `!${largest}`).toBe(true);
  });
});
