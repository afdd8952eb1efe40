// Files in the Minshall+French format, made without the code under test.
import { createHash } from 'node:crypto';

export function linkFile(target: string | Buffer): Buffer {
  const text = Buffer.from(target);
  const digest = createHash('md5').update(text).digest('hex');
  const start = `XSym\n${String(text.length).padStart(4, '0')}\n${digest}\n${text.toString('latin1')}\n`;
  return Buffer.from(start.padEnd(1067).slice(0, 1067), 'latin1');
}

/** For `startHost` and the like. */
export const STORING_LINKS = { share: { symlinks: false }, options: 'mfsymlinks' };
