// One sample, copied to or from the share again and again. Every copy is checked, then removed.
import { join } from 'node:path';
import type { Bench, Measured } from './bench';
import type { Sample } from './samples';
import type { ScratchShare } from './share';

export const DIRECTIONS = { download: 'from the share', upload: 'to the share' };
export type Direction = keyof typeof DIRECTIONS;
export type Copier = 'gangway' | 'bare' | 'kernel';

export class Copies {
  private isInShare = false;

  constructor(
    private readonly bench: Bench,
    private readonly share: ScratchShare,
    private readonly sample: Sample,
    private readonly name = 'sample',
  ) {
    sample.write(bench.path(name));
  }

  /** From memory to memory, as far as the kernel's cache has room. */
  cached(copier: Copier, direction: Direction): Promise<Measured> {
    return this.checked(direction, () => this.copy(copier, direction));
  }

  /** For one file: it is dropped from this machine's cache first, and the time ends when the copy is on the disk. */
  diskToDisk(copier: Copier, direction: Direction): Promise<Measured> {
    const { bench, share, name } = this;
    return this.checked(direction, async () => {
      const folder = direction === 'upload' ? bench.folder : share.directory;
      if (folder) await bench.run('dd', [`if=${join(folder, name)}`, 'iflag=nocache', 'count=0', 'status=none']);
      const measured = await this.copy(copier, direction);
      return { ...measured, ms: measured.ms + (await bench.flushDisk()) };
    });
  }

  private async checked(direction: Direction, copy: () => Promise<Measured>): Promise<Measured> {
    const { bench, share, name } = this;
    if (direction === 'download' && !this.isInShare) await share.moveIn(bench.path(name), name);
    if (direction === 'upload' && this.isInShare) await share.moveOut(name, bench.path(name));
    this.isInShare = direction === 'download';
    await bench.flushDisk();
    const measured = await copy();
    if (direction === 'upload') await share.moveOut('copy', bench.path('copy'));
    this.sample.check(bench.path('copy'));
    await bench.remove(bench.path('copy'));
    return measured;
  }

  private copy(copier: Copier, direction: Direction): Promise<Measured> {
    const { bench, share, name } = this;
    const remote = (name: string) => (copier === 'gangway' ? share.location(name) : share.path(name));
    const ends = direction === 'download' ? [remote(name), bench.path('copy')] : [bench.path(name), remote('copy')];
    return copier === 'gangway'
      ? share.gangway('cp', '-r', ...ends)
      : share.baseline(`${copier}-${direction}`, ...ends);
  }
}

export const bothWays = Object.entries(DIRECTIONS) as [Direction, string][];
