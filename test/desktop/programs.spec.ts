// Drags and the clipboard with the real Nautilus, Dolphin and Mousepad, on X11 and on Wayland.
import fs from 'node:fs';
import { join } from 'node:path';
import { MiB } from '../../electron/base/units';
import { Desktop, LEFT, RIGHT } from '../support/desktop';
import { readTree, writeTree } from '../support/host-folders';
import { takeFuseAway } from '../support/no-fuse';
import { BLANK, testOn, type Peer } from '../support/scene';
import { expect } from '../support/window';
import { Weston } from './weston';

const AWKWARD = 'a #1 100% “é”?.txt';
const LONG = { timeout: 180_000 };

const DESKTOPS = {
  X11: () => new Desktop(),
  Wayland: () => new Weston(false),
  Xwayland: () => new Weston(true),
};

const FILE_MANAGERS: Record<string, Peer> = {
  Nautilus: { command: ['nautilus', '--new-window'], firstIcon: { x: RIGHT.x + 325, y: 110 } },
  // On a desktop that it does not know, it draws no icons.
  Dolphin: {
    command: ['env', 'XDG_CURRENT_DESKTOP=XFCE', 'dolphin'],
    firstIcon: { x: RIGHT.x + 328, y: 140 },
    dropKey: 'c',
  },
};

const numbered = (count: number, pathOf: (index: number) => string) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [pathOf(index), `${index}`]));

/**
 * Weston closes the menu with which Dolphin answers any program's drop, and tells it of no keys during a drag. Dolphin
 * copies unasked if Ctrl was down when it last saw the pointer.
 */
async function showControlKey(desktop: Desktop): Promise<void> {
  const outside = { x: LEFT.width / 2, y: RIGHT.height - 5 };
  await desktop.xdotool('keydown', 'ctrl');
  await desktop.glide({ x: BLANK.x - 50, y: BLANK.y }, BLANK);
  await desktop.xdotool('mousemove', outside.x, outside.y, 'sleep', 0.2, 'keyup', 'ctrl');
}

for (const [desktopName, makeDesktop] of Object.entries(DESKTOPS)) {
  const test = testOn(makeDesktop);

  for (const [name, peer] of Object.entries(FILE_MANAGERS)) {
    test(`${desktopName}, ${name}: drags go both ways`, async ({ stage }) => {
      const share = { 'album/日本/song': 'song', [AWKWARD]: 'out', 'line\nbreak': 'two' };
      const incoming = { [`in ${AWKWARD}`]: 'in', 'папка/leaf': 'leaf' };
      const scene = await stage({ share }, incoming);
      const { g } = scene;
      await scene.open(peer);
      scene.arrivalMs = 15_000;

      await g.left.focus();
      await g.page.keyboard.press('Control+A');
      await scene.carryIn();
      await scene.dropOn(g.right.grid, 'Copy to');
      await expect.poll(() => readTree(g.home)).toMatchObject(incoming);

      if (peer.dropKey && scene.desktop instanceof Weston) await showControlKey(scene.desktop);
      await scene.dragOut('album');
      await expect.poll(() => readTree(scene.desk)).toEqual({ ...incoming, ...share });
      expect(readTree(g.shareFolder)).toEqual(share);
    });

    test(`${desktopName}, ${name}: the clipboard goes both ways, and a cut moves`, async ({ stage }) => {
      const scene = await stage({ share: { 'copied.txt': 'old', 'album/song': 'song' } }, { [AWKWARD]: 'in' });
      const { g } = scene;
      await scene.open(peer);

      await scene.takeAllInPeer('cut');
      await scene.pressInGangway(g.left.name('copied.txt'), 'ctrl+v');
      await expect.poll(() => [readTree(scene.desk), readTree(g.shareFolder)[AWKWARD]]).toEqual([{}, 'in']);

      await scene.pressInGangway(g.left.name('copied.txt'), 'ctrl+c');
      await scene.untilOffered(['copied.txt']);
      writeTree(g.shareFolder, { 'copied.txt': 'changed on the host' });
      await scene.pasteInPeer('copied.txt');
      await expect.poll(() => readTree(scene.desk)).toEqual({ 'copied.txt': 'changed on the host' });

      await scene.pressInGangway(g.left.name('album'), 'ctrl+x');
      await scene.untilOffered(['album']);
      await expect(g.left.row('album')).toHaveClass(/faded/);
      await scene.pasteInPeer('album');
      await expect.poll(() => fs.readdirSync(g.shareFolder).sort()).toEqual([AWKWARD, 'copied.txt']);
      expect(readTree(scene.desk)['album/song']).toBe('song');
      await expect(g.left.row('album')).toBeHidden();
    });
  }

  test(`${desktopName}: a drag that leaves the window and comes back moves the original`, async ({ stage }) => {
    const scene = await stage({ share: { inbox: null, 'back.txt': 'back' } });
    const { g } = scene;
    await scene.open(FILE_MANAGERS.Nautilus);
    await g.right.goTo('share:/inbox');
    await scene.carryOut(g.left.name('back.txt'));
    await scene.dropOn(g.right.grid, 'Move to');
    await expect.poll(() => readTree(g.shareFolder)).toEqual({ 'inbox/back.txt': 'back' });
  });

  for (const hasFuse of desktopName === 'X11' ? [true, false] : [true]) {
    test(`${desktopName}, Mousepad${hasFuse ? '' : ' without FUSE'}: saves reach the share, also after Gangway has quit`, async ({
      stage,
    }) => {
      const scene = await stage(
        { share: { 'note.txt': 'text' }, prepare: (g) => hasFuse || takeFuseAway(g) },
        { blank: '' },
      );
      const { g } = scene;
      const onShare = () => fs.readFileSync(join(g.shareFolder, 'note.txt'), 'utf8');
      await scene.open({ command: ['mousepad', '--disable-server'] }, join(scene.desk, 'blank'));

      await scene.until(
        () => onShare() !== 'text',
        async (patience) => {
          await scene.carryOut(g.left.name('note.txt'));
          await scene.drop(patience);
          await scene.desktop.xdotool('sleep', 2 * patience);
          await scene.pressInPeer('ctrl+End', '1', 'ctrl+s');
        },
      );
      await expect.poll(onShare).toBe('text1');

      await g.requestClose();
      await g.ended();
      // So soon after the last one, its click may count as a double click, and select the text.
      await scene.pressInPeer('ctrl+End', '2', 'ctrl+s');
      if (!hasFuse) await g.start();
      await expect.poll(onShare).toBe('text12');
    });
  }
}

const test = testOn(DESKTOPS.X11);

test('X11, Nautilus: 840 files are pasted, and a checkout and an ISO are dragged out', async ({ stage }) => {
  test.slow();
  const photos = numbered(840, (index) => `photo ${index}.txt`);
  const checkout = numbered(3000, (index) => `checkout/${index % 30}/${index}.c`);
  const scene = await stage({
    share: { ...checkout, 'debian.iso': '' },
    prepare({ shareFolder }) {
      writeTree(join(shareFolder, 'photos'), photos);
      fs.truncateSync(join(shareFolder, 'debian.iso'), 700 * MiB);
    },
  });
  const { g } = scene;
  await scene.open(FILE_MANAGERS.Nautilus);
  // Nautilus counts everything before it copies anything.
  scene.arrivalMs = 60_000;

  await scene.dragOut('checkout');
  await expect.poll(() => readTree(scene.desk), LONG).toEqual(checkout);
  await scene.dragOut('debian.iso');
  await expect.poll(() => fs.statSync(join(scene.desk, 'debian.iso')).size, LONG).toBe(700 * MiB);
  for (const name of ['checkout', 'debian.iso']) fs.rmSync(join(scene.desk, name), { recursive: true });

  await g.left.goTo('share:/photos');
  await scene.pressInGangway(g.left.name('photo 0.txt'), 'ctrl+a', 'ctrl+c');
  await scene.untilOffered(Object.keys(photos));
  await scene.pasteInPeer('photo 0.txt');
  await expect.poll(() => readTree(scene.desk), LONG).toEqual(photos);
});
