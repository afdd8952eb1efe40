// Electron 45's clipboard, against a stand-in that follows its typings. test/e2e/desktop.spec.ts uses the real one of
// whichever Electron is installed.
import { expect, test, vi } from 'vitest';
import { FORMATS, readFileList, URI_LIST, writeFileList } from '../../../electron/shell/clipboard-formats';
import { systemClipboard } from '../../../electron/shell/system-clipboard';

const held = vi.hoisted(() => ({ items: [] }));

vi.mock('electron', () => ({
  ClipboardItem: class {
    constructor(readonly payloads) {}
    getType = async (type) =>
      type in this.payloads ? new Blob([this.payloads[type]]) : Promise.reject(new Error(type));
  },
  clipboard: { read: async () => held.items, write: async (items) => void (held.items = items) },
}));

test('writes all formats in one item, and reads those that are there', async () => {
  const clipboard = systemClipboard();
  const list = { operation: 'move' as const, paths: ['/a', '/é'] };
  await clipboard.write(writeFileList(list), 'text');
  expect(held.items.map(({ payloads }) => Object.keys(payloads))).toEqual([
    [
      'electron application/osclipboard;format="x-special/gnome-copied-files"',
      'text/uri-list',
      'electron application/osclipboard;format="application/x-kde-cutselection"',
      'text/plain',
    ],
  ]);
  expect(await clipboard.read(FORMATS)).toEqual(writeFileList(list));

  await clipboard.write({ [URI_LIST]: 'file:///b\r\n' }, 'text');
  expect(readFileList(await clipboard.read(FORMATS))).toMatchObject({ operation: 'copy', paths: ['/b'] });
});
