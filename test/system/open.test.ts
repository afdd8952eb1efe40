import { expect, test } from 'vitest';
import { commandLine } from '../support/cli';

test('with no display, the window says so and names the commands that do its work', async () => {
  const { status, stdout, stderr } = await (await commandLine()).run();
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toContain('There is no display');
  expect(stderr).toContain('gangway cp -r SHARE:/folder .');
});
