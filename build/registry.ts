import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, SetupError } from './run';

/** Downloads a package's tarball below `scratch`, runs none of it, and gives its path. */
export function fetchFromRegistry(spec: string, integrity: string, scratch: string): string {
  const folder = mkdtempSync(join(scratch, 'download-'));
  run('npm', ['pack', '--ignore-scripts', '--prefer-offline', '--silent', spec], {
    cwd: folder,
    stdio: ['ignore', 'ignore', 2],
  });
  const tarball = join(folder, readdirSync(folder)[0] ?? '');
  if (`sha512-${createHash('sha512').update(readFileSync(tarball)).digest('base64')}` !== integrity) {
    throw new SetupError(`${spec} does not have the expected checksum, so it was not used.`);
  }
  return tarball;
}
