import fs from 'node:fs';
import { expect, test } from 'vitest';
import { readTree } from '../../support/host';
import { eventually, twoFolders } from '../../support/pairs';

const named = (prefix: string, count: number) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`${prefix}/${index}`, 'x']));

test('a deletion that comes a little at a time is stopped once most would be gone', async () => {
  const kept = { ...named('c', 5), ...named('d', 5) };
  const { openWindow, holds, remove, tops } = await twoFolders({ ...named('a', 6), ...named('b', 6), ...kept });
  const { keep, pairs, reaches, view } = openWindow();
  const id = await keep();
  remove('guest', 'a');
  await holds('host', { ...named('b', 6), ...kept });
  remove('guest', 'b');
  await reaches('asking');
  expect(readTree(tops.host)).toEqual({ ...named('b', 6), ...kept });
  const { activity } = view().status!;
  expect(activity).toMatchObject({ stops: [{ kind: 'most-removed', removedCount: 6, fileCount: 16, goneCount: 6 }] });

  // What the user has agreed to counts no longer.
  pairs.named(id).confirm('stops' in activity ? activity.stops : []);
  await holds('host', kept);
  remove('guest', 'c');
  await holds('host', named('d', 5));
});

test('a folder that is emptied and filled again and again brings no stop', async () => {
  const { openWindow, holds, remove, write } = await twoFolders(named('src', 10));
  await openWindow().keep();
  for (let build = 0; build < 2; build++) {
    write('guest', named('dist', 6));
    await holds('host', { ...named('src', 10), ...named('dist', 6) });
    remove('guest', 'dist');
    await holds('host', named('src', 10));
  }
});

test('a folder that is back is no longer called missing, though a file was deleted meanwhile', async () => {
  const { openWindow, holds, remove, tops } = await twoFolders({ file: 'x', doomed: 'x' });
  const { keep, reaches } = openWindow();
  await keep();
  fs.renameSync(tops.host, `${tops.host}-away`);
  await reaches('asking');
  remove('guest', 'doomed');
  fs.renameSync(`${tops.host}-away`, tops.host);
  await holds('host', { file: 'x' });
});

test('conflicts and runs name the same folders after the two have changed places', async () => {
  const { openWindow, write, settings } = await twoFolders({ file: 'of the guest' });
  write('host', { file: 'of the host', other: 'x' });
  const { keep, pairs, view } = openWindow();
  const id = await keep();
  const origin = () => view().settings[view().conflicts[0].keptFrom];
  const before = origin();
  await pairs.save({ ...settings, left: settings.right, right: settings.left }, id);
  await eventually(() => view().settings.left).toEqual(settings.right);
  expect(origin()).toEqual(before);
  expect(view().runs[0].changes).toContainEqual(expect.objectContaining({ path: '/other', action: 'copy-to-right' }));
});

test('a run of a one-way pair tells of the edit that it replaced', async () => {
  const { openWindow, write } = await twoFolders({ file: 'old' });
  const { keep, pairs, view } = openWindow();
  const id = await keep({ direction: 'to-right' });
  write('host', { file: 'an edit in the destination' });
  pairs.named(id).syncNow();
  await eventually(() => view().runs.length).toBe(2);
  expect(view().runs.map(({ warnings }) => warnings)).toMatchObject([[{ path: 'share:/top/file' }], []]);
});
