import fs from 'node:fs';
import { join } from 'node:path';
import type { Gangway } from './window';

/** Before the window starts: gives it a PATH without fusermount3, as in a guest that lacks the package. */
export function takeFuseAway({ root, env }: Gangway): void {
  const folder = join(root, 'bin');
  fs.mkdirSync(folder);
  for (const program of ['sh', 'cat', 'mv']) fs.symlinkSync(`/bin/${program}`, join(folder, program));
  Object.assign(env, { PATH: folder });
}
