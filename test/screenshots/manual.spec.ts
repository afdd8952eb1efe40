// npm run screenshots: pictures the real window for the README and the user guide.
import fs from 'node:fs';
import { join } from 'node:path';
import { ensurePackages } from '../../build/debian-packages';
import { PROJECT } from '../../build/paths';
import { demoFiles } from '../../electron/host/demo/demo-files';
import { seascape } from '../../electron/host/demo/demo-media';
import { writeTree, type Tree } from '../support/host-folders';
import { expect, test, type Size, type Theme } from '../support/window';

const image = (name: string) => join(PROJECT, 'docs/images', `${name}.png`);
const kib = (count: number) => Buffer.alloc(Math.round(count * 1024));

const SKIES = ['Dawn', 'Morning', 'Noon', 'Afternoon', 'Evening', 'Sunset', 'Dusk'];
const PHOTOS: Tree = Object.fromEntries(
  SKIES.map((name, hour) => {
    const light = Math.sin((Math.PI * (hour + 0.7)) / 7.6);
    const zenith = [60 - 20 * light, 30 + 100 * light, 90 + 135 * light] as const;
    const horizon = [255 - 60 * light, 110 + 120 * light, 60 + 185 * light] as const;
    return [`Harbour/${hour + 1} ${name}.png`, seascape([...zenith], [...horizon], (hour + 1) / 8)];
  }),
);

const WORK: Tree = {
  ...demoFiles(),
  'Budget 2025.ods': kib(48.2),
  'Crew briefing.pptx': kib(1540),
  'deploy.sh': kib(1.3),
  'Harbour survey.pdf': kib(2310),
  'Letter to the harbour master about the new moorings, draft 3.docx': kib(31.7),
  latest: { link: 'Projects/knots' },
  'logbook.sqlite': kib(6144),
  'release-1.4.tar.gz': kib(18_900),
};

const HOME: Tree = {
  ...{ Desktop: null, Documents: null, Downloads: null, src: null },
  'build.log': kib(86),
  'floppy.img': kib(1440),
  'main.rs': kib(5.4),
  'notes.md': kib(2.1),
  'settings.json': kib(0.6),
};

/** The same dates at every run. */
function backdate(folder: string): void {
  for (const [index, name] of fs.readdirSync(folder).sort().entries()) {
    const time = new Date(Date.UTC(2025, 9, 28 - ((index * 11) % 70), 12));
    fs.lutimesSync(join(folder, name), time, time);
  }
}

test('the pictures of the manual', async ({ launch }) => {
  ensurePackages(['fonts-inter']);
  const gangway = await launch({
    share: WORK,
    home: HOME,
    args: ({ root, shareFolder }) =>
      [`work=${shareFolder},symlinks`, `photos=${root}/photos,ro`].flatMap((share) => ['--share', share]),
    prepare({ root, home, shareFolder, env }) {
      writeTree(join(root, 'photos'), PHOTOS);
      writeTree(env.XDG_CONFIG_HOME, { 'gtk-3.0/settings.ini': '[Settings]\ngtk-font-name=Inter 10\n' });
      [home, shareFolder].forEach(backdate);
    },
  });
  const { page, left, right } = gangway;
  const picture = async (name: string, theme: Theme, size: Size = [1080, 580]) => {
    const texts = await page.evaluate(() => [
      document.body.innerText,
      ...[...document.querySelectorAll('input')].map(({ value }) => value),
    ]);
    expect(texts.join(), 'a temporary path').not.toContain(gangway.root);
    await page.mouse.move(0, 500);
    await gangway.screenshot(image(name), { theme, size });
  };

  await left.goTo('work:/Projects/knots');
  await page.keyboard.press('Control+D');
  await left.goTo('photos:/Harbour');
  await left.goTo('work:/');
  await left.select('Harbour survey.pdf', 'logbook.sqlite');
  await expect(page.getByRole('navigation').getByText(/free$/)).toHaveCount(2);
  await picture('window', 'light');

  await right.goTo('photos:/Harbour');
  await page.keyboard.press('Control+2');
  await expect(right.grid.locator('img')).toHaveCount(SKIES.length);
  await right.grid.evaluate((grid) => Promise.all([...grid.querySelectorAll('img')].map((one) => one.decode())));
  await left.goTo('work:/');
  await page.keyboard.press('Control+T');
  await expect(page.getByRole('tab')).toHaveCount(2);
  await left.goTo('work:/Documents');
  await page.keyboard.press('Control+Tab');
  await right.select('6 Sunset.png');
  await picture('thumbnails', 'dark');

  await left.focus();
  await page.keyboard.press('Control+,');
  await expect(page.getByRole('tabpanel').last().getByText(/rw-r/).first()).toBeVisible();
  await page.getByLabel('Folder', { exact: true }).fill('/srv/work');
  await page.getByLabel('Folder', { exact: true }).blur();
  await picture('share-settings', 'light', [1280, 700]);
});
