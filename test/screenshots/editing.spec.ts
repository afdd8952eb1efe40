import { join } from 'node:path';
import { ensurePackages } from '../../build/debian-packages';
import { PROJECT } from '../../build/paths';
import { writeTree } from '../support/host-folders';
import { expect, test } from '../support/window';

const SCRIPT = `"""Prints the next high tides for a harbour."""
import csv
from datetime import datetime, timedelta

LUNAR_DAY = timedelta(hours=24, minutes=50)


def high_tides(first: datetime, count: int = 4):
    # Two to a lunar day.
    for index in range(count):
        yield first + index * LUNAR_DAY / 2


with open("harbours.csv", encoding="utf-8") as table:
    for harbour in csv.DictReader(table):
        for tide in high_tides(datetime.fromisoformat(harbour["first"])):
            print(harbour["name"], tide.strftime("%a %H:%M"))
`;

test('the picture of the editor', async ({ launch }) => {
  ensurePackages(['fonts-inter']);
  const gangway = await launch({
    share: { 'tides.py': SCRIPT.replaceAll('\n', '\r\n') },
    args: ({ shareFolder }) => ['--share', `work=${shareFolder}`],
    prepare: ({ env }) =>
      writeTree(env.XDG_CONFIG_HOME, { 'gtk-3.0/settings.ini': '[Settings]\ngtk-font-name=Inter 10\n' }),
  });
  const { page, left } = gangway;
  await left.open('tides.py');
  await expect(page.getByText('yield', { exact: true })).toBeVisible();
  await page.keyboard.press('Control+End');
  await page.keyboard.press('Enter');
  await page.keyboard.press('Control+F');
  await page.keyboard.type('high_tides');
  await page.keyboard.press('Enter');
  await page.mouse.move(0, 500);
  await gangway.screenshot(join(PROJECT, 'docs/images/editor.png'), { size: [1080, 580] });
});
