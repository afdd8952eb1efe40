// Writing the whole copy of one file under its temporary name.
import { hasCode, type FsError } from '../base/errors';
import { MiB } from '../base/units';
import { parentOf, sameLocation } from '../volumes/location';
import { StagedFile } from '../volumes/staged-file';
import { locationOf, type FileInfo, type Place, type VolumeFile } from '../volumes/volume';
import { changeBetween } from './identity';
import { HALTED, isHostAway, refusal } from './job';
import type { PartialFile } from './journal-format';
import { copyPieces, equalUpTo, PIECE_BYTES, relay, withFile, withTwoFiles } from './pieces';
import type { Meter } from './tally';
import type { Pair, Transfer } from './transfer-types';

/** Below this a file is one read and one write, and the journal does not hear of it. */
export const SMALL_FILE_BYTES = MiB;
/** The owner may always write a temporary file, or it could not be resumed. */
const OWNER_READ_WRITE = 0o600;
/** FAT keeps times to two seconds. */
const COARSEST_TIME_NS = 2e9;

export interface Copy {
  staged: StagedFile;
  /** The source as it was copied. */
  original: FileInfo;
  sizeBytes: number;
  /** Of the copy, where it could be set. */
  mtimeNs: bigint | undefined;
}

/** Between shares the host's own mode is kept, elsewhere the one the user sees. No copy becomes set-id. */
export const modeToKeep = ({ source, target }: Pair, { mode, hostMode }: { mode: number; hostMode: number }): number =>
  (source.volume.share !== null && target.volume.share !== null ? hostMode : mode) & 0o1777;

/** The bytes matter more: a volume that lets only the owner set times and modes does not fail the copy. */
export function forgivingAttributes(transfer: Transfer, error: unknown): undefined {
  if (!hasCode(error, 'EPERM', 'EACCES', 'ENOTSUP')) throw error;
  if (!transfer.hasLostAttributes)
    transfer.job.tally.skip(error.with({ operation: 'keep times and modes, first for' }));
  transfer.hasLostAttributes = true;
}

/** The host reports success even when it could not set a time. */
function checkTimeKept(transfer: Transfer, target: Place, wantedNs: bigint, actualNs: bigint): void {
  if (Math.abs(Number(actualNs - wantedNs)) <= COARSEST_TIME_NS) return;
  const cause = 'The disk did not take the time it was given.';
  forgivingAttributes(transfer, refusal('ENOTSUP', 'set the times of', target, cause, 'The contents are whole.'));
}

export async function discardStaged({ journal }: Transfer, staged: StagedFile): Promise<void> {
  if (!(await staged.discard())) journal.hasLitter = true;
  journal.forget(staged.name);
}

const versionOf = ({ sizeBytes, mtimeNs, ctimeNs }: FileInfo): string => `${sizeBytes} ${mtimeNs} ${ctimeNs}`;

class Staging {
  private readonly original: FileInfo;
  private partial: PartialFile | undefined;
  private wasTouched = false;
  /** With verification, copying is half of the progress. */
  private readonly weight: number;

  constructor(
    private readonly transfer: Transfer,
    private readonly pair: Pair,
    private readonly input: VolumeFile,
    private readonly meter: Meter,
  ) {
    this.original = input.opened;
    this.weight = transfer.request.verify ? 0.5 : 1;
  }

  async run(target: Place, mustFlush: boolean): Promise<Copy> {
    const { transfer, original } = this;
    const mode = modeToKeep(this.pair, original);
    const isSmall = original.sizeBytes < SMALL_FILE_BYTES;
    const staged =
      (isSmall ? undefined : await this.takeUp(target)) ??
      (await StagedFile.create(target, mode | OWNER_READ_WRITE, transfer.journal.nextTemporaryName()));
    try {
      const sizeBytes = await (isSmall ? this.fillSmall(staged.file) : this.fillLarge(staged));
      if (transfer.request.verify || this.wasTouched) await this.verify(staged.file, sizeBytes);
      const { atimeNs, mtimeNs } = original;
      const stat = await staged.file
        .setattr({ mode, atimeNs, mtimeNs })
        .catch((error: unknown) => forgivingAttributes(transfer, staged.blame(error)));
      if (stat && stat.sizeBytes !== sizeBytes) throw this.damaged();
      if (stat) checkTimeKept(transfer, target, mtimeNs, stat.mtimeNs);
      if (mustFlush) await staged.file.fsync();
      await staged.close();
      return { staged, original, sizeBytes, mtimeNs: stat?.mtimeNs };
    } catch (error) {
      // The journal keeps the partial file, or finds the temporary one when the host is back.
      if ((this.partial && error === HALTED) || isHostAway(error)) await staged.close().catch(() => undefined);
      else await discardStaged(transfer, staged);
      throw staged.blame(error);
    }
  }

  /** Reopens what a pause or an earlier run left, as far as it matches the source. */
  private async takeUp(target: Place): Promise<StagedFile | undefined> {
    const { job, journal } = this.transfer;
    const partial = journal.partialFor(locationOf(this.pair.source));
    if (!partial || !sameLocation(parentOf(partial.target), parentOf(locationOf(target)))) return undefined;
    const staged = await StagedFile.reopen(target, partial.temporaryName).catch((error: unknown) => {
      if (!hasCode(error, 'ENOENT', 'EACCES', 'EPERM', 'ELOOP')) throw error;
    });
    if (!staged) return undefined;
    try {
      const isSameSource = partial.sourceVersion === versionOf(this.original);
      const toBytes = isSameSource ? Math.min(partial.doneBytes, staged.file.opened.sizeBytes) : 0;
      const fromBytes = journal.isSameBoot ? Math.max(0, toBytes - PIECE_BYTES) : 0;
      partial.doneBytes = await equalUpTo(job, this.input, staged.file, { fromBytes, toBytes });
      partial.sourceVersion = versionOf(this.original);
      if (staged.file.opened.sizeBytes > this.original.sizeBytes) await staged.file.truncate(partial.doneBytes);
    } catch (error) {
      await staged.close().catch(() => undefined);
      throw staged.blame(error);
    }
    this.partial = partial;
    return staged;
  }

  /** Asks for one byte more than there should be, which shows a change of size without another call. */
  private async fillSmall(output: VolumeFile): Promise<number> {
    const { input, original } = this;
    this.meter.jumpTo(0);
    let sizeBytes = await relay(input, output, 0, original.sizeBytes + 1);
    if (sizeBytes !== original.sizeBytes || this.pair.source.volume.share === null) await this.checkSource();
    // Its attributes are the same, so it is a file like those in /proc, whose size says nothing.
    for (let more = sizeBytes > original.sizeBytes; more;) {
      if (this.transfer.job.isHalted) throw HALTED;
      const addedBytes = await relay(input, output, sizeBytes, SMALL_FILE_BYTES);
      sizeBytes += addedBytes;
      more = addedBytes > 0;
    }
    this.meter.carry(sizeBytes * this.weight);
    return sizeBytes;
  }

  private async fillLarge(staged: StagedFile): Promise<number> {
    const { job, journal } = this.transfer;
    const partial = (this.partial ??= journal.track({
      source: locationOf(this.pair.source),
      target: locationOf(staged.target),
      temporaryName: staged.name,
      doneBytes: 0,
      sourceVersion: versionOf(this.original),
    }));
    const span = { fromBytes: partial.doneBytes, toBytes: this.original.sizeBytes };
    this.meter.jumpTo(span.fromBytes * this.weight);
    const isWhole = await copyPieces(job, this.input, staged.file, span, (wholeBytes, addedBytes) => {
      partial.doneBytes = wholeBytes;
      this.meter.carry(addedBytes * this.weight);
      if (wholeBytes > 0 && wholeBytes < span.toBytes) journal.checkpoint();
    });
    if (!isWhole) throw this.changed();
    await this.checkSource();
    return span.toBytes;
  }

  private async verify(output: VolumeFile, toBytes: number): Promise<void> {
    const onProgress = (addedBytes: number): void => this.meter.carry(addedBytes * this.weight);
    const equalBytes = await equalUpTo(this.transfer.job, this.input, output, { fromBytes: 0, toBytes }, onProgress);
    if (equalBytes === toBytes) return;
    await this.checkSource();
    throw this.wasTouched ? this.changed() : this.damaged();
  }

  private async checkSource(): Promise<void> {
    const change = changeBetween(this.original, await this.input.stat());
    if (change === 'changed') throw this.changed();
    this.wasTouched = change === 'touched';
  }

  private changed(): FsError {
    const [cause, remedy] = ['It changed while it was being copied.', 'Try again once nothing is writing to it.'];
    return refusal('ESTALE', this.transfer.request.kind, this.pair.source, cause, remedy);
  }

  private damaged(): FsError {
    const cause = 'The copy turned out to differ from the original, and was removed.';
    return refusal('EIO', this.transfer.request.kind, this.pair.source, cause, 'Check both disks, and try again.');
  }
}

/** Gives a closed temporary file beside `target`, with the source's bytes, mode and times. */
export function stage(transfer: Transfer, pair: Pair, target: Place, meter: Meter, mustFlush: boolean): Promise<Copy> {
  const run = (): Promise<Copy> =>
    withTwoFiles(transfer.job, pair.source, target, () =>
      withFile(pair.source, (input) => new Staging(transfer, pair, input, meter).run(target, mustFlush)),
    );
  return pair.entry.sizeBytes > PIECE_BYTES ? transfer.largeFiles.run(1, run) : run();
}
