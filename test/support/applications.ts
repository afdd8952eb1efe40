// A desktop of made-up applications, over this system's own database of types.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { writeTree, type Tree } from './host-folders';

export const desktopEntry = (name: string, more = '', exec = 'true %U'): string =>
  `# A comment\n[Desktop Entry]\nType=Application\nName=${name}\nExec=${exec}\n${more}\n[Desktop Action new]\nName=No\n`;

/** `tree` has the folders `system`, `etc`, `data` and `config`. Gives the variables that lead to them. */
export function installDesktop(root: string, tree: Tree) {
  writeTree(root, { ...tree, 'system/mime': { link: '/usr/share/mime' } });
  for (const folder of ['system', 'data'].map((name) => join(root, name, 'applications'))) {
    if (fs.existsSync(folder)) execFileSync('update-desktop-database', ['--quiet', folder]);
  }
  return {
    XDG_DATA_HOME: join(root, 'data'),
    XDG_CONFIG_HOME: join(root, 'config'),
    XDG_DATA_DIRS: join(root, 'system'),
    XDG_CONFIG_DIRS: join(root, 'etc'),
  };
}
