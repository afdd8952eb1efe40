import { join } from 'node:path';
import { readTree } from '../support/host-folders';
import { linkFile } from '../support/link-files';
import { button, report, reshare, sendAcross } from '../support/transfers';
import { expect, test } from '../support/window';

test('a copy that is refused a link turns on mfsymlinks, goes on, and the setting lasts', async ({ launch }) => {
  const g = await launch({
    ownHost: {},
    home: { 'kit/file': 'text', 'kit/one': { link: 'file' }, 'kit/two': { link: 'one' } },
    prepare: (one) => reshare(one, { symlinks: false }),
  });
  const question = g.page.getByRole('alertdialog');
  await g.right.select('kit');
  await sendAcross(g);
  await expect(question).toContainText('mfsymlinks');
  await g.expectAccessible();
  await g.review('link-refused');
  await button(question, 'Store Links as Files').click();
  await expect(report(g, 'Copied “kit” to share')).toBeVisible();
  expect(readTree(join(g.shareFolder, 'kit'))).toEqual({
    file: 'text',
    one: linkFile('file').toString(),
    two: linkFile('one').toString(),
  });
  await g.left.open('kit');
  await expect(g.left.row('two')).toContainText('one');
  expect(JSON.stringify(readTree(g.env.XDG_CONFIG_HOME))).toContain('mfsymlinks');
});
