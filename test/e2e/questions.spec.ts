// A job's question, and the keys that are meant for something else.
import { join } from 'node:path';
import { readTree } from '../support/host-folders';
import { button, drawerOf, report, sendAcross } from '../support/transfers';
import { expect, test, type Gangway } from '../support/window';

const bannerOf = ({ page }: Gangway) => page.getByRole('region', { name: 'Waiting question' });

/** Starts a copy that meets its conflict only when the function that it gives is called. */
async function startHeldConflict(g: Gangway): Promise<() => void> {
  const held = g.host.holdCall({ name: 'CREATE_LOOKUP', path: 'taken' });
  await g.right.select('taken');
  await sendAcross(g);
  await held.reached;
  await expect(g.page.getByRole('button', { name: '1 transfer' })).toBeVisible();
  return () => held.release();
}

test('a question waits while the user does something else, and no stray key answers it', async ({ launch }) => {
  const g = await launch({ ownHost: {}, share: { taken: 'old' }, home: { taken: 'new', 'my notes.txt': '' } });
  const { page, right } = g;
  const { keyboard } = page;
  const question = page.getByRole('alertdialog');

  const elsewhere = { 'type-ahead': 'm', rename: 'F2', path: 'Control+L', filter: '/', dialog: 'Control+Shift+N' };
  for (const [name, keys] of Object.entries(elsewhere)) {
    await test.step(name, async () => {
      const letItAsk = await startHeldConflict(g);
      await keyboard.press(keys);
      letItAsk();
      await expect(bannerOf(g)).toContainText('“taken” already exists in share on the host');
      await keyboard.type(keys === 'm' ? 'm' : 'y n');
      if (keys === 'm') await expect(right.grid).toBeFocused();
      else await expect(page.locator('input:focus')).toHaveValue('y n');
      if (keys !== 'm') await keyboard.press('Escape');
      await keyboard.press('Control+Shift+J');
      await button(question, 'Skip').press('Enter');
      await expect(page.getByRole('button', { name: 'Transfers', exact: true })).toBeVisible();
    });
  }

  await test.step('a question that has opened by itself', async () => {
    const letItAsk = await startHeldConflict(g);
    await page.clock.install();
    await page.clock.pauseAt(Date.now() + 60_000);
    letItAsk();
    await expect(question).toBeVisible();
    for (const key of ['Enter', 'Space', 'Escape']) await keyboard.press(key);
    await page.clock.resume();
    await expect(button(question, 'Keep Both')).toBeFocused();
    await keyboard.type('m');
    await expect(right.selectedNames).toHaveText(['my notes.txt']);
    await expect(bannerOf(g)).toBeVisible();
  });

  await test.step('editor', async () => {
    await keyboard.press('F4');
    await page.locator('.cm-content').click();
    await keyboard.type('no word is lost');
    await expect(page.locator('.cm-content')).toHaveText('no word is lost');
    await g.expectAccessible();
    await g.review('question-waiting');
    await keyboard.press('Control+Shift+J');
    const field = question.getByRole('textbox');
    await field.fill('taken');
    await expect(question).toContainText('Something with that name is there already.');
    await field.fill('a/b');
    await expect(button(question, 'Rename')).toBeDisabled();
    await field.fill('mine');
    await field.press('Enter');
    await expect(report(g, 'Copied “taken” to share')).toBeVisible();
    await expect(page.locator('.cm-content')).toBeFocused();
    expect(readTree(g.shareFolder)).toEqual({ taken: 'old', mine: 'new' });
  });
});

test('typing on does not answer a dialog that a save has opened', async ({ browse }) => {
  const g = await browse({ share: { 'a.txt': '' } });
  const { keyboard } = g.page;
  await g.left.select('a.txt');
  await keyboard.press('F4');
  await g.page.locator('.cm-content').click();
  await keyboard.type('text');
  await keyboard.press('Control+W');
  const question = g.page.getByRole('alertdialog');
  await expect(question).toBeVisible();
  // Sent in one go, as a typist's keys would be however busy the machine is.
  await Promise.all(['a', 'Space', 'b', 'Enter'].map((key) => keyboard.press(key)));
  await question.getByRole('button', { name: /Don.t Save|Discard/ }).click();
  expect(readTree(g.shareFolder)).toEqual({ 'a.txt': '' });
});

test('F5 shows what goes where; Replace, Undo and Redo follow each other', async ({ browse }) => {
  const g = await browse({
    share: { 'Documents/plan.txt': 'old' },
    home: { 'Documents/plan.txt': 'new', 'Documents/notes.txt': 'notes' },
  });
  const { keyboard } = g.page;
  const documents = () => readTree(join(g.shareFolder, 'Documents'));
  await g.left.open('Documents');
  await g.right.open('Documents');
  await g.right.select('notes.txt', 'plan.txt');

  await keyboard.press('F5');
  const dialog = g.page.getByRole('dialog', { name: 'Copy 2 items to Documents on share?' });
  await expect(dialog.getByRole('group', { name: 'From' })).toContainText('Documents in this guest');
  await expect(dialog.getByRole('listitem')).toHaveText(['notes.txt', 'plan.txt']);
  await g.expectAccessible();
  await g.review('across');
  await keyboard.press('Escape');
  await expect(dialog).toBeHidden();
  expect(documents()).toEqual({ 'plan.txt': 'old' });

  await sendAcross(g);
  const question = g.page.getByRole('alertdialog', { name: '“plan.txt” already exists in Documents on share' });
  await expect(question).toContainText('it goes to the trash');
  await button(question, 'Replace').click();
  for (const redo of ['Control+Shift+Z', 'Control+Y']) {
    await expect(report(g, 'Copied 2 items to Documents')).toBeVisible();
    expect(documents()).toEqual({ 'plan.txt': 'new', 'notes.txt': 'notes' });
    await keyboard.press('Control+Z');
    await expect(report(g, 'Undid the change to 2 items')).toBeVisible();
    expect(documents()).toEqual({ 'plan.txt': 'old' });
    await keyboard.press(redo);
    await expect.poll(documents).toEqual({ 'plan.txt': 'new', 'notes.txt': 'notes' });
    await expect(g.page.getByRole('button', { name: 'Transfers', exact: true })).toBeVisible();
  }

  await keyboard.press('Control+J');
  await expect(drawerOf(g).getByRole('listitem')).toHaveCount(2);
  expect((await drawerOf(g).boundingBox())!.height).toBeLessThan(100);
  await g.review('drawer-finished');
  await drawerOf(g)
    .getByRole('button', { name: /^Show \d+ Earlier/ })
    .click();
  await expect(drawerOf(g).getByRole('listitem').nth(4)).toBeAttached();
});
