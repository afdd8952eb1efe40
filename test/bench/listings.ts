// One large folder in the share, listed again and again. Every listing is checked.
import type { Bench, Measured } from './bench';
import { writeFlatFolder } from './samples';
import type { ScratchShare } from './share';

export async function largeFolder(bench: Bench, share: ScratchShare, entryCount: number) {
  const name = `folder-${entryCount}`;
  const names = writeFlatFolder(bench.path(name), entryCount);
  await share.moveIn(bench.path(name), name);
  await bench.flushDisk();

  async function checked(listing: Promise<Measured>, expected: string): Promise<Measured> {
    const measured = await listing;
    if (measured.stdout !== `${expected}\n`) throw new Error(`The listing of ${share.location(name)} is wrong.`);
    return { ...measured, stdout: '' };
  }
  const lines = names.join('\n');
  return {
    name,
    gangway: () => checked(share.gangway('ls', share.location(name)), lines),
    bare: () => checked(share.baseline('bare-list', share.path(name)), String(entryCount)),
  };
}
