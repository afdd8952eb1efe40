// What happens around the user must not act in their name.
import { readTree, writeTree } from '../support/host-folders';
import { expect, test } from '../support/window';

test('a name that is half typed stays in its field while entries arrive around it', async ({ browse }) => {
  const { page, left, shareFolder } = await browse({ share: { 'm.txt': 'mine', n: '', o: '', p: '' } });
  await left.select('m.txt');
  await page.keyboard.press('F2');
  await page.keyboard.type('half');
  writeTree(shareFolder, Object.fromEntries(Array.from({ length: 60 }, (_, index) => [`a${index}`, ''])));
  await expect(page.getByRole('contentinfo')).toContainText('64');
  await page.keyboard.type(' and whole\n');
  await expect.poll(() => readTree(shareFolder)['half and whole.txt']).toBe('mine');
});

test('the Undo of a message goes once the user has done something else', async ({ launch }) => {
  const { page, left } = await launch({ share: { a: '', b: '' } });
  const undo = page.getByRole('region', { name: 'Messages' }).getByRole('button', { name: 'Undo' });
  await left.select('a');
  // A job that is slow reports in the drawer instead, and a message goes by itself in time.
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 60_000);
  await page.keyboard.press('Delete');
  await expect(undo).toBeVisible();
  await page.keyboard.press('Control+Shift+N');
  await page.getByRole('dialog').getByLabel('Name').press('Enter');
  await expect(undo).toBeHidden();
});
