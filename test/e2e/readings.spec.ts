import fs from 'node:fs';
import iconv from 'iconv-lite';
import { expect, test } from '../support/window';
import { inspect, onShare, pressButton } from '../support/window-documents';

test('short legacy text is read by the locale, the other readings are a click away, and a wrong one damages nothing', async ({
  launch,
}) => {
  const czech = iconv.encode('Kolečko\r\n', 'windows-1250');
  const share = { 'lt.txt': iconv.encode('Rodyti laiką', 'windows-1257'), 'cs.txt': czech };
  const g = await launch({ share, env: { LANGUAGE: 'lt:en' } });
  const { page } = g;
  const editor = page.getByRole('textbox', { name: 'Text', exact: true });
  const readings = page.getByRole('group', { name: 'Which reads right?' });

  await g.left.open('lt.txt');
  await expect(editor).toHaveText('Rodyti laiką');
  await expect(readings.getByRole('button', { pressed: true })).toHaveText(/laiką\s*Windows-1257/);
  await inspect(g, 'editor-readings');
  await page.getByRole('button', { name: 'Hide These Readings' }).click();
  await expect(readings).toHaveCount(0);
  await page.keyboard.press('Control+W');

  await g.left.open('cs.txt');
  await readings.getByRole('button', { name: 'Koleèko' }).click();
  await expect(editor).toHaveText('Koleèko');
  await expect(editor).toBeFocused();
  await page.keyboard.type('1 ');
  await page.keyboard.press('Control+S');
  await expect.poll(() => fs.readFileSync(onShare(g, 'cs.txt'))).toEqual(Buffer.concat([Buffer.from('1 '), czech]));

  await page.keyboard.type('unsaved ');
  await readings.getByRole('button', { name: 'Kolečko' }).click();
  await pressButton(g, 'Discard');
  await expect(editor).toHaveText('1 Kolečko');
  await expect(readings.getByRole('button', { pressed: true })).toContainText('Kolečko');
});
