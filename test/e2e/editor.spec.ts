import fs from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { readTree } from '../support/host-folders';
import { expect, test, type Gangway } from '../support/window';
import { inspect, onShare, pressButton, textOnShare, topDialog } from '../support/window-documents';

const editor = (g: Gangway) => g.page.getByRole('textbox', { name: 'Text', exact: true });
const unsavedMark = (g: Gangway) => g.page.getByRole('img', { name: 'unsaved' });
const hexOnShare = (g: Gangway, name: string) => fs.readFileSync(onShare(g, name), 'hex');

function drafts(g: Gangway): string[] {
  const folder = join(g.env.XDG_STATE_HOME, 'gangway/drafts');
  const names = fs.existsSync(folder) ? fs.readdirSync(folder).filter((name) => name.endsWith('.json')) : [];
  return names.map((name) => JSON.parse(fs.readFileSync(join(folder, name), 'utf8')).text);
}

async function open(g: Gangway, name: string, typed = ''): Promise<void> {
  await g.left.select(name);
  await g.page.keyboard.press('Enter');
  await expect(editor(g)).toBeFocused();
  await g.page.keyboard.type(typed);
}

/** Also waits for the draft to go, so that the next test does not find it. */
async function expectSaved(g: Gangway): Promise<void> {
  await expect(unsavedMark(g)).toHaveCount(0);
  await expect(() => expect(drafts(g)).toEqual([])).toPass();
}

async function save(g: Gangway): Promise<void> {
  await expect(unsavedMark(g)).toBeVisible();
  await g.page.keyboard.press('Control+S');
  await expectSaved(g);
}

test('edits with highlighting, find and replace, and keeps the mode, the link, the mark and the line ends', async ({
  browse,
}) => {
  const script = '\ufeff# Greets\r\ndef greet(name):\n    return "hello " + name\r\n\r\nprint(greet("you"), 42)\rpass';
  const g = await browse({ share: { 'bin/greet.py': script, 'link.py': { link: 'bin/greet.py' } } });
  fs.chmodSync(onShare(g, 'bin/greet.py'), 0o750);
  await open(g, 'link.py');
  await expect(g.page.getByRole('button', { name: 'Encoding: UTF-8 with BOM' })).toBeVisible();
  await expect(g.page.getByRole('button', { name: 'Line ends: Mixed, mostly CRLF' })).toBeVisible();
  await expect(editor(g).getByText('def', { exact: true })).toHaveCSS('color', 'rgb(20, 95, 184)');

  await g.page.keyboard.press('Control+F');
  await g.page.keyboard.type('greet(');
  await g.page.getByRole('textbox', { name: 'Replace' }).pressSequentially('hail(');
  await inspect(g, 'editor');
  await pressButton(g, 'Replace All');
  await g.page.keyboard.press('Escape');
  await g.page.keyboard.press('Control+End');
  await g.page.keyboard.type('\n# end');
  await save(g);
  expect(readTree(g.shareFolder)).toEqual({
    'bin/greet.py': `${script.replaceAll('greet(', 'hail(')}\r\n# end`,
    'link.py': { link: 'bin/greet.py' },
  });
  expect(fs.statSync(onShare(g, 'bin/greet.py')).mode & 0o777).toBe(0o750);

  await g.page.keyboard.type('x');
  await expect(unsavedMark(g)).toBeVisible();
  await g.page.keyboard.press('Backspace');
  await expect(unsavedMark(g)).toHaveCount(0);
  await g.menu('Edit', 'Line Ends', 'LF (Linux, macOS)');
  await save(g);
  expect(textOnShare(g, 'link.py')).toBe(
    '\ufeff# Greets\ndef hail(name):\n    return "hello " + name\n\nprint(hail("you"), 42)\npass\n# end',
  );
});

test('bytes that are no text survive typing beside them, and cut and paste', async ({ browse }) => {
  const g = await browse({
    share: { 'odd.txt': Buffer.from('c3a9ff0ac3a9', 'hex'), 'wide.txt': Buffer.from('hi\r\n', 'utf16le') },
  });
  await open(g, 'odd.txt');
  await expect(editor(g).getByTitle('The byte FF')).toBeVisible();
  await g.page.keyboard.press('End');
  await g.page.keyboard.type('a');
  for (const keys of ['Shift+Home', 'Control+X', 'Control+End', 'Control+V']) await g.page.keyboard.press(keys);
  await save(g);
  expect(hexOnShare(g, 'odd.txt')).toBe('0ac3a9c3a9ff61');

  await g.page.keyboard.press('Control+W');
  await open(g, 'wide.txt', 'o');
  await expect(g.page.getByRole('button', { name: 'Encoding: UTF-16 LE (guessed)' })).toBeVisible();
  await save(g);
  expect(hexOnShare(g, 'wide.txt')).toBe('6f00680069000d000a00');
});

test('a code page is shown and can be overridden, and what it cannot hold is asked about', async ({ browse }) => {
  const g = await browse({ share: { 'price.txt': iconv.encode('Le café coûte 3 F.\n', 'iso-8859-15') } });
  await open(g, 'price.txt');
  await g.page.getByRole('button', { name: 'Encoding: Windows-1252 (guessed)' }).click();
  await topDialog(g).getByRole('combobox').selectOption('ISO 8859-15');
  await inspect(g, 'editor-encoding');
  await pressButton(g, 'Reopen');
  await expect(g.page.getByRole('button', { name: 'Encoding: ISO 8859-15' })).toBeVisible();
  await expect(editor(g)).toBeFocused();
  await g.page.keyboard.insertText('œ ');
  await save(g);
  const before = iconv.encode('œ Le café coûte 3 F.\n', 'iso-8859-15').toString('hex');
  expect(hexOnShare(g, 'price.txt')).toBe(before);

  await g.page.keyboard.insertText('→ ');
  await g.page.keyboard.press('Control+S');
  await expect(topDialog(g)).toContainText('It has no code for → (line 1)');
  expect(hexOnShare(g, 'price.txt')).toBe(before);
  await g.review('editor-misfit');
  await pressButton(g, 'Save as UTF-8');
  await expectSaved(g);
  expect(textOnShare(g, 'price.txt')).toBe('œ → Le café coûte 3 F.\n');
});

test('follows the host while nothing is edited, and otherwise shows the difference and lets the user choose', async ({
  browse,
}) => {
  const g = await browse({ share: { 'notes.txt': 'first\n' } });
  const changeOnHost = (text: string) => fs.writeFileSync(onShare(g, 'notes.txt'), text);
  async function conflict(typed: string, onHost: string, choice: string): Promise<void> {
    await expect(editor(g)).toBeFocused();
    await g.page.keyboard.press('Control+Home');
    await g.page.keyboard.type(typed);
    changeOnHost(onHost);
    await g.page.keyboard.press('Control+S');
    await expect(topDialog(g).getByRole('textbox', { name: 'Theirs' })).toContainText(onHost.split('\n')[0]);
    await expect(topDialog(g).getByRole('textbox', { name: 'Mine' })).toContainText(typed);
    expect(textOnShare(g, 'notes.txt')).toBe(onHost);
    if (choice === 'Cancel') await inspect(g, 'editor-compare');
    await pressButton(g, choice);
  }
  await open(g, 'notes.txt');
  changeOnHost('second\nsame\n');
  await expect(editor(g)).toContainText('second');

  await conflict('A', 'third\nsame\nmore\n', 'Cancel');
  await expect(g.page.getByRole('alert')).toContainText('changed by another program');
  await conflict('B', 'fourth\n', 'Overwrite Theirs');
  await expectSaved(g);
  expect(textOnShare(g, 'notes.txt')).toBe('BAsecond\nsame\n');

  await conflict('C', 'fifth\n', 'Discard Mine');
  await expect(editor(g)).toHaveText('fifth');

  fs.writeFileSync(onShare(g, 'notes (2).txt'), 'taken');
  await conflict('D', 'sixth\n', 'Save Mine As…');
  const name = topDialog(g).getByRole('textbox', { name: 'Name' });
  await expect(name).toBeFocused();
  await expect(name).toHaveValue('notes (3).txt');
  await inspect(g, 'editor-save-as');
  await g.page.keyboard.press('Enter');
  await expectSaved(g);
  expect(readTree(g.shareFolder)).toEqual({
    'notes.txt': 'sixth\n',
    'notes (2).txt': 'taken',
    'notes (3).txt': 'Dfifth\n',
  });
  await expect(g.page.getByRole('tab', { selected: true })).toHaveText('notes (3).txt');
});

test('Save As goes to the folder that is picked, and asks before it replaces a file there', async ({ browse }) => {
  const g = await browse({ share: { 'a.txt': 'text', 'sub/old.txt': 'old' } });
  const name = topDialog(g).getByRole('textbox', { name: 'Name' });
  await open(g, 'a.txt');
  await g.page.keyboard.press('Control+Shift+S');
  await topDialog(g).getByRole('option', { name: 'sub' }).dblclick();
  await topDialog(g).getByRole('option', { name: 'old.txt' }).click();
  await expect(name).toHaveValue('old.txt');
  await pressButton(g, 'Save');
  await pressButton(g, 'Replace');
  await expect(g.page.getByRole('tab', { selected: true })).toHaveText('old.txt');
  expect(textOnShare(g, 'sub/old.txt')).toBe('text');

  await g.page.keyboard.press('Control+Shift+S');
  await name.fill('');
  await g.page.keyboard.press('Enter');
  await expect(topDialog(g).getByRole('alert')).toHaveText('Give the file a name.');
  await name.fill(join(g.home, 'b.txt'));
  await g.page.keyboard.press('Enter');
  await expect(g.page.getByRole('tab', { selected: true })).toHaveText('b.txt');
  expect(fs.readFileSync(join(g.home, 'b.txt'), 'utf8')).toBe('text');
});

test('a binary file and a large one get a clear message and Open With', async ({ browse }) => {
  const g = await browse({ share: { blob: Buffer.of(0, 0, 0, 1), 'huge.log': 'text' } });
  fs.truncateSync(onShare(g, 'huge.log'), 2 ** 32);
  for (const [name, words] of [
    ['huge.log', "larger than the editor's limit of 16 MiB"],
    ['blob', 'binary data'],
  ]) {
    await g.left.open(name);
    await expect(g.page.getByText(words)).toBeVisible();
    await expect(g.page.getByRole('button', { name: 'Open With…' })).toBeFocused();
    if (name === 'blob') await inspect(g, 'editor-binary');
    await g.page.keyboard.press('Control+W');
  }
});

test('a save that a busy file or a full disk stops keeps the text, and closing asks first', async ({ launch }) => {
  const g = await launch({ share: { 'a.txt': 'old' }, ownHost: { windows: true } });
  await open(g, 'a.txt', 'new ');
  const letGo = g.host.holdFile(onShare(g, 'a.txt'));
  await g.page.keyboard.press('Control+W');
  await pressButton(g, 'Save');
  await expect(g.page.getByRole('alert')).toContainText(/Could not save share:\/a.txt.*has it open/);
  await inspect(g, 'editor-failed');
  letGo();
  g.host.behaviour.freeBytes = 0;
  await g.page.keyboard.press('Control+S');
  await expect(g.page.getByRole('alert')).toContainText('no space left');
  await expect(editor(g)).toHaveText('new old');
  expect(readTree(g.shareFolder)).toEqual({ 'a.txt': 'old' });

  g.host.behaviour.freeBytes = Infinity;
  await g.page.keyboard.press('Escape');
  await g.page.keyboard.press('Shift+Tab');
  await pressButton(g, 'Try Again');
  await expectSaved(g);
  await expect(editor(g)).toBeFocused();
  await g.page.keyboard.type('unwanted');
  await g.page.keyboard.press('Control+W');
  await pressButton(g, 'Discard');
  await expect(g.page.getByRole('tab')).toHaveCount(1);
  expect([readTree(g.shareFolder), drafts(g)]).toEqual([{ 'a.txt': 'new old' }, []]);
});

test('unsaved text survives a crash, and quitting asks about it', async ({ launch }) => {
  const g = await launch({ share: { 'a.txt': 'one\r\ntwo\n' } });
  await open(g, 'a.txt', 'kept ');
  await expect(() => expect(drafts(g)).toEqual(['kept one\r\ntwo\n'])).toPass();
  await g.kill();

  await g.start();
  await expect(editor(g)).toContainText('kept one');
  await expect(g.page.getByRole('alert')).toContainText('recovered');
  await g.requestClose();
  await expect(topDialog(g)).toContainText('Save your changes to “a.txt”?');
  await g.review('editor-quit');
  await g.page.keyboard.press('Escape');
  await expect(unsavedMark(g)).toBeVisible();
  expect(textOnShare(g, 'a.txt')).toBe('one\r\ntwo\n');

  await g.requestClose();
  await expect(topDialog(g).getByRole('button', { name: 'Save' })).toBeFocused();
  // The window may be gone before the key is acknowledged.
  await g.page.keyboard.press('Enter').catch(() => undefined);
  await g.ended();
  expect([textOnShare(g, 'a.txt'), drafts(g)]).toEqual(['kept one\r\ntwo\n', []]);
});
