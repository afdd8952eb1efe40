import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { applicationsFor } from '../../../electron/documents/applications/desktop-entries';
import { argumentsFor } from '../../../electron/documents/applications/exec-line';
import { launch } from '../../../electron/documents/applications/launch';
import { temporaryFolder } from '../../support/host';

const entry = (name: string, more = '') =>
  `# A comment\n[Desktop Entry]\nType=Application\nName=${name}\nExec=run %U\n${more}\n[Desktop Action new]\nName=No\n`;

function desktop() {
  const root = temporaryFolder({
    'system/applications/paint.desktop': entry('Paint', 'MimeType=image/png;image/jpeg;\nName[de] = Malen'),
    'system/applications/kde/view.desktop': entry('View', 'MimeType=image/png;\nNoDisplay=true'),
    'system/applications/write.desktop': entry('Write', 'MimeType=text/plain;'),
    'system/applications/films.desktop': entry('Films', 'MimeType=video/mp2t;'),
    'system/applications/vi.desktop': entry('Vi', 'MimeType=text/plain;\nTerminal=true'),
    'system/applications/clock.desktop': entry('Clock').replace(' %U', ''),
    'system/applications/removed.desktop': entry('Removed'),
    '.local/share/applications/removed.desktop': entry('Removed', 'Hidden=true'),
    '.config/mimeapps.list': '[Default Applications]\nimage/png=missing.desktop;kde-view.desktop;\n',
  });
  return { HOME: root, XDG_DATA_DIRS: join(root, 'system'), XDG_CONFIG_DIRS: join(root, 'none') };
}

test.each([
  ['a.PNG', false, {}, ['View default', 'Paint suited', 'Films other', 'Write other']],
  ['main.ts', true, { LANG: 'de_AT.UTF-8' }, ['Write suited', 'Films other', 'Malen other']],
])('lists the applications for %s, the best first', async (name, isText, env, expected) => {
  const applications = await applicationsFor(name, isText, { ...desktop(), ...env });
  expect(applications.map(({ name, fit }) => `${name} ${fit}`)).toEqual(expected);
});

const PATH = `/a b/$(x) "%f" 'q'.txt`;

test.each([
  ['edit', ['edit', PATH]],
  ['edit %i --wait %F -n', ['edit', '--wait', PATH, '-n']],
  [
    String.raw`"/opt/my app/run" "a \"b\" \$c" 100%% --file=%f`,
    ['/opt/my app/run', 'a "b" $c', '100%', `--file=${PATH}`],
  ],
  [`sh -c 'cat "$0"' %u`, ['sh', '-c', 'cat "$0"', PATH]],
])('reads the command %s', (command, expected) => {
  expect(argumentsFor(command, PATH)).toEqual(expected);
});

test.each([
  ['edit "open', 'open quote'],
  ['  ', 'empty'],
  ['sh -c "cat %f"', 'inside quotes'],
])('refuses the command %j', (command, cause) => {
  expect(() => argumentsFor(command, PATH)).toThrow(cause);
});

test('tells of a program that is missing, and of one that gives up at once', async () => {
  const folder = temporaryFolder({ broken: '#!/bin/sh\nexit 3\n' });
  fs.chmodSync(join(folder, 'broken'), 0o755);
  await expect(launch(join(folder, 'missing'), '/a', () => undefined)).rejects.toThrow('There is no program named');
  const failure = await new Promise((resolve) => void launch(join(folder, 'broken'), '/a', resolve));
  expect(String(failure)).toContain('ended at once, with status 3');
});
