import fs from 'node:fs';
import { join } from 'node:path';
import { readTree, writeTree } from '../support/host-folders';
import { takeFuseAway } from '../support/no-fuse';
import { expect, test, type Gangway } from '../support/window';
import { inspect, onShare, pressButton, textOnShare, topDialog } from '../support/window-documents';

const NAME = 'a $(b) "c".txt';
const env = { XDG_DATA_DIRS: '/nonexistent', XDG_CONFIG_DIRS: '/nonexistent' };

/** The only application of this desktop. It notes the path it was given, and saves one more line by renaming. */
function installStamper({ root, env }: Gangway): void {
  const entry = (name: string, more: string) => `[Desktop Entry]\nType=Application\nName=${name}\n${more}\n`;
  writeTree(root, { stamp: `echo "$1" > ${root}/given; { cat "$1"; echo stamped; } > "$1.new"; mv "$1.new" "$1"\n` });
  writeTree(env.XDG_DATA_HOME, {
    'applications/stamper.desktop': entry('Stamper', `Exec=sh ${root}/stamp %f\nMimeType=text/plain;`),
  });
}

async function chooseApplication(g: Gangway): Promise<void> {
  await g.left.select(NAME);
  await g.page.keyboard.press('Control+Shift+O');
  await expect(topDialog(g).getByRole('listbox')).toBeFocused();
}

const givenPath = (g: Gangway) => fs.readFileSync(join(g.root, 'given'), 'utf8').trimEnd();

test("without FUSE, an application's saves go back to the share, with the same conflict check, also after a crash", async ({
  launch,
}) => {
  const g = await launch({ share: { [NAME]: 'text\n' }, env, prepare: (g) => [installStamper(g), takeFuseAway(g)] });
  await chooseApplication(g);
  await inspect(g, 'open-with');
  await topDialog(g).getByRole('textbox', { name: 'Command' }).fill('missing-program');
  await g.page.keyboard.press('Enter');
  await expect(topDialog(g)).toContainText('There is no program named');
  await topDialog(g).getByRole('option', { name: 'Stamper' }).dblclick();
  await expect.poll(() => textOnShare(g, NAME)).toBe('text\nstamped\n');
  await expect(g.page.getByRole('button', { name: '1 working copy' })).toBeVisible();

  fs.writeFileSync(onShare(g, NAME), 'theirs\n');
  fs.writeFileSync(givenPath(g), 'mine\n');
  await expect(g.page.getByText('has not reached the share')).toBeVisible();
  await g.requestClose();
  await pressButton(g, 'Show Working Copies');
  await expect(topDialog(g)).toContainText('The file has changed on the host');
  await inspect(g, 'working-copies');
  await pressButton(g, 'Compare…');
  await expect(topDialog(g).getByRole('textbox')).toHaveText(['theirs', 'mine']);
  await pressButton(g, 'Keep Both');
  const both = 'a $(b) "c" (2).txt';
  await expect(topDialog(g)).toContainText(both);
  expect(readTree(g.shareFolder)).toEqual({ [NAME]: 'theirs\n', [both]: 'mine\n' });

  await g.kill();
  fs.writeFileSync(givenPath(g), 'saved meanwhile\n');
  await g.start();
  await expect.poll(() => textOnShare(g, both)).toBe('saved meanwhile\n');
  await g.menu('View', 'Working Copies');
  await pressButton(g, 'Remove the copy');
  await expect(topDialog(g)).toContainText('No working copies');
  await expect.poll(() => fs.existsSync(givenPath(g))).toBe(false);
});

test('an application and a terminal are given the share itself, with nothing set up', async ({ launch }) => {
  const g = await launch({
    share: { [NAME]: 'text\n', "l'été $HOME": null },
    // Other programs take names for UTF-8, whatever the share's own character set.
    args: ({ hostWords }) => [...hostWords, '-o', 'nls=iso8859-1'],
    env,
    prepare(g) {
      installStamper(g);
      fs.writeFileSync(join(g.root, 'terminal'), '#!/bin/sh\necho typed > made-here\n', { mode: 0o755 });
      Object.assign(g.env, { TERMINAL: join(g.root, 'terminal') });
    },
  });
  await chooseApplication(g);
  await g.page.keyboard.press('Enter');
  await g.left.contextMenu("l'été $HOME", 'Open Terminal Here');
  await expect
    .poll(() => readTree(g.shareFolder))
    .toEqual({ [NAME]: 'text\nstamped\n', "l'été $HOME/made-here": 'typed\n' });
  expect(fs.existsSync(join(g.env.XDG_STATE_HOME, 'gangway/working-copies'))).toBe(false);
});
