import fs from 'node:fs';
import { join } from 'node:path';
import { desktopEntry, installDesktop } from '../support/applications';
import { expect, test } from '../support/window';
import { topDialog } from '../support/window-documents';

test("Open With offers the desktop's default first, and gives it the words that its entry asks for", async ({
  launch,
}) => {
  const env = {};
  const g = await launch({
    home: { 'tool.py': 'print(1)\n', script: '#!/bin/sh\n' },
    env,
    prepare({ root }) {
      const exec = `sh ${root}/note -qwindowtitle %c %u`;
      const desktop = installDesktop(root, {
        note: `printf '%s\\n' "$@" > ${root}/words.new; mv ${root}/words.new ${root}/words\n`,
        'system/applications/notes.desktop': desktopEntry('Notes', 'MimeType=text/plain;'),
        'system/applications/snake.desktop': desktopEntry('Snake Studio', '', exec),
        'system/applications/shells.desktop': desktopEntry('Shells', 'MimeType=text/x-sh;'),
        'system/applications/gone.desktop': desktopEntry('Gone', 'MimeType=text/plain;\nTryExec=not-installed'),
        'config/mimeapps.list': '[Default Applications]\ntext/x-python=snake.desktop\n',
      });
      Object.assign(env, desktop);
    },
  });
  const options = () => topDialog(g).getByRole('option');
  await g.right.select('script');
  await g.page.keyboard.press('Control+Shift+O');
  await expect(options()).toHaveText(['Shells (default)', 'Notes', 'Snake Studio']);
  await g.page.keyboard.press('Escape');

  await g.right.select('tool.py');
  await g.page.keyboard.press('Control+Shift+O');
  await expect(options()).toHaveText(['Snake Studio (default)', 'Notes', 'Shells']);
  await expect(topDialog(g).getByRole('listbox')).toBeFocused();
  await g.page.keyboard.press('Enter');
  const words = join(g.root, 'words');
  await expect.poll(() => fs.existsSync(words)).toBe(true);
  expect(fs.readFileSync(words, 'utf8')).toBe(`-qwindowtitle\nSnake Studio\n${g.home}/tool.py\n`);
});
