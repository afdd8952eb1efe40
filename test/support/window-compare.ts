// The tab of Compare Panes, as the specs drive it.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, type Gangway } from './window';

/** Dates a file so many days back. */
export function age(folder: string, path: string, days: number): void {
  const seconds = Date.UTC(2025, 5, 30, 12) / 1000 - days * 86_400;
  fs.utimesSync(join(folder, path), seconds, seconds);
}

/** Compares the left pane, which shows the share, with the right one, which shows the home folder. */
export async function comparePanes(g: Gangway) {
  const { page } = g;
  await g.left.focus();
  await page.keyboard.press('Control+K');
  const list = page.getByRole('treegrid', { name: 'Differences' });
  const rows = list.getByRole('rowgroup').getByRole('row');
  const row = (name: string) => rows.filter({ has: page.getByText(name, { exact: true }) });
  const read = () =>
    rows.evaluateAll((all) =>
      all.map((one) => `${one.querySelector('.name')?.textContent}: ${one.querySelector('.arrow')?.ariaLabel}`),
    );
  return {
    list,
    row,
    name: (name: string) => row(name).locator('.name'),
    totals: page.getByRole('status', { name: 'Totals' }).locator('p'),
    /** Each as `name: action`. */
    expectRows: (...expected: string[]) => expect.poll(read).toEqual(expected),
  };
}
