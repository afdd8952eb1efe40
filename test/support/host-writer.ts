// A program on the host that keeps a file open for writing, so that a Windows host lists it as it was before.
import { constants } from 'node:fs';
import { onTestFinished } from 'vitest';
import type { EmbeddedHost } from '../../electron/host/embedded-host';
import { parseMountOptions } from '../../electron/vboxsf/options/parse';
import { Session } from '../../electron/vboxsf/session';

/** Appends to a file of `share`. It stays open until it is closed, or the test ends. */
export async function writeOnHost(host: EmbeddedHost, path: string, text: string | Buffer) {
  const session = new Session(async () => host.attach(), {});
  onTestFinished(() => session.close().catch(() => undefined));
  const { fs } = await session.mount('share', parseMountOptions(''));
  const file = await fs.open(path, constants.O_WRONLY | constants.O_APPEND);
  await file.write(Buffer.from(text), 0);
  return file;
}
