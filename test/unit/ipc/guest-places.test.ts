import { expect, test } from 'vitest';
import { guestPlaces } from '../../../electron/ipc/guest-places';
import { temporaryFolder } from '../../support/host';

test("finds the user's folders by the names that the desktop gave them", async () => {
  const lines = ['XDG_DESKTOP_DIR="$HOME/"', 'XDG_DOWNLOAD_DIR="$HOME/Télé\\"chargements"', '# XDG_DOCUMENTS_DIR="/"'];
  const home = temporaryFolder({ 'user-dirs.dirs': lines.join('\n'), 'Télé"chargements': null, Documents: null });
  expect((await guestPlaces(home, home)).map(({ label, path }) => [label, path])).toEqual([
    ['Home', home],
    ['Documents', `${home}/Documents`],
    ['Télé"chargements', `${home}/Télé"chargements`],
    ['File System', '/'],
  ]);
});
