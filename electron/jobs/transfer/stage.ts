// Writing the whole copy of one file under its temporary name.
import { hasCode, type FsError } from '../../base/errors';
import { changeBetween, isUnchanged, withoutCtime, type Version } from '../../base/identity';
import { realMode } from '../../vboxsf/attributes';
import { locationOfSlot, type Slot } from '../../volumes/folder';
import { parentOf, sameLocation } from '../../volumes/location';
import { StagedFile } from '../../volumes/staged-file';
import type { FileInfo, ReadableFile, WritableFile } from '../../volumes/volume';
import { loadVersion, storeVersion, type PartialFile } from '../journal/format';
import { HALTED, isHostAway, refusal } from '../work/failures';
import { copyPieces, equalUpTo, PIECE_BYTES, relay, SMALL_FILE_BYTES, withFile, withTwoFiles } from '../work/pieces';
import type { Meter } from '../work/tally';
import { checkTimeKept, dosBitsToKeep, forgivingAttributes, modeOfCopy, modeToKeep } from './attributes';
import type { Pair, Transfer } from './transfer';

/** The owner may always write a temporary file, or it could not be resumed. */
const OWNER_READ_WRITE = 0o600;

export interface Copy {
  staged: StagedFile;
  /** The source as it was copied. */
  original: FileInfo;
  /** Of the copy, as it will be under its final name. */
  version: Version;
  mode: number;
  isFlushed: boolean;
}

export async function discardStaged({ journal }: Transfer, staged: StagedFile): Promise<void> {
  if (!(await staged.discard())) journal.hasLitter = true;
  journal.forget(staged.name);
}

class Staging {
  readonly #original: FileInfo;
  #partial: PartialFile | undefined;
  #wasTouched = false;
  #isDamaged = false;
  /** With verification, copying is half of the progress. */
  readonly #weight: number;
  readonly #transfer: Transfer;
  readonly #pair: Pair;
  readonly #input: ReadableFile;
  readonly #meter: Meter;

  constructor(transfer: Transfer, pair: Pair, input: ReadableFile, meter: Meter) {
    this.#transfer = transfer;
    this.#pair = pair;
    this.#input = input;
    this.#meter = meter;
    this.#original = input.opened;
    this.#weight = transfer.request.verify ? 0.5 : 1;
  }

  async run(target: Slot, mustFlush: boolean): Promise<Copy> {
    const [transfer, original] = [this.#transfer, this.#original];
    const firstMode = modeToKeep(transfer, this.#pair, original) | OWNER_READ_WRITE;
    const isSmall = original.sizeBytes < SMALL_FILE_BYTES;
    const { isTemporary } = target.folder;
    // It has grown since it was planned. The journal could not find it again here.
    if (isTemporary && !isSmall) throw this.#changed();
    const newName = () => (isTemporary ? target.name : transfer.journal.newTemporaryName());
    const staged =
      (isSmall ? undefined : await this.#takeUp(target)) ??
      (await StagedFile.create(target, firstMode, await newName()));
    try {
      const sizeBytes = await (isSmall ? this.#fillSmall(staged.file) : this.#fillLarge(staged));
      if (transfer.request.verify || this.#wasTouched) await this.#verify(staged.file, sizeBytes);
      const { atimeNs, mtimeNs } = original;
      const mode = await modeOfCopy(transfer, this.#pair, original, staged.file);
      const stat = await staged.file
        .setattr({ mode, dosBits: dosBitsToKeep(this.#pair, original), atimeNs, mtimeNs })
        .catch((error: unknown) => forgivingAttributes(transfer, staged.blame(error)));
      if (stat) checkTimeKept(transfer, target, mtimeNs, stat.mtimeNs);
      if (mustFlush) await staged.file.fsync();
      await staged.close();
      const made = stat ?? (await target.folder.look(staged.name));
      if (made?.sizeBytes !== sizeBytes) throw this.#damaged();
      return { staged, original, version: withoutCtime(made), mode: realMode(made), isFlushed: mustFlush };
    } catch (error) {
      // The journal keeps the partial file, or finds the temporary one when the host is back.
      const isForLater = (this.#partial !== undefined && error === HALTED) || isHostAway(error);
      // Under its real name, somebody may have written to it. Whoever clears the folder away will look.
      const mayBeEdited = isTemporary && this.#isDamaged;
      if (isForLater || mayBeEdited) await staged.close().catch(() => undefined);
      else await discardStaged(transfer, staged);
      throw staged.blame(error);
    }
  }

  /** Reopens what a pause or an earlier run left, as far as it matches the source. */
  async #takeUp(target: Slot): Promise<StagedFile | undefined> {
    const { job, journal } = this.#transfer;
    const partial = journal.partialFor(locationOfSlot(this.#pair.source));
    if (!partial || !sameLocation(parentOf(partial.target), target.folder.location)) return undefined;
    const staged = await StagedFile.reopen(target, partial.temporaryName).catch((error: unknown) => {
      if (!hasCode(error, 'ENOENT', 'EACCES', 'EPERM', 'ELOOP')) throw error;
    });
    if (!staged) return undefined;
    try {
      const isSameSource = isUnchanged(loadVersion(partial.sourceVersion), this.#original);
      const toBytes = isSameSource ? Math.min(partial.doneBytes, staged.file.opened.sizeBytes) : 0;
      const fromBytes = journal.isSameBoot ? Math.max(0, toBytes - PIECE_BYTES) : 0;
      partial.doneBytes = await equalUpTo(job, this.#input, staged.file, { fromBytes, toBytes });
      partial.sourceVersion = storeVersion(this.#original);
      if (staged.file.opened.sizeBytes > this.#original.sizeBytes) await staged.file.truncate(partial.doneBytes);
    } catch (error) {
      await staged.close().catch(() => undefined);
      throw staged.blame(error);
    }
    this.#partial = partial;
    return staged;
  }

  /** Asks for one byte more than there should be, which shows a change of size without another round trip. */
  async #fillSmall(output: WritableFile): Promise<number> {
    const [input, original] = [this.#input, this.#original];
    this.#meter.jumpTo(0);
    let sizeBytes = await relay(input, output, 0, original.sizeBytes + 1);
    if (sizeBytes !== original.sizeBytes || !this.#pair.source.folder.capabilities.remote) await this.#checkSource();
    // Its attributes are the same, so it is a file like those in /proc, whose size says nothing.
    for (let more = sizeBytes > original.sizeBytes; more;) {
      if (this.#transfer.job.isHalted) throw HALTED;
      const addedBytes = await relay(input, output, sizeBytes, SMALL_FILE_BYTES);
      sizeBytes += addedBytes;
      more = addedBytes > 0;
    }
    this.#meter.carry(sizeBytes * this.#weight);
    return sizeBytes;
  }

  async #fillLarge(staged: StagedFile): Promise<number> {
    const { job, journal } = this.#transfer;
    const partial = (this.#partial ??= journal.track({
      source: locationOfSlot(this.#pair.source),
      target: locationOfSlot(staged.target),
      temporaryName: staged.name,
      doneBytes: 0,
      sourceVersion: storeVersion(this.#original),
    }));
    const span = { fromBytes: partial.doneBytes, toBytes: this.#original.sizeBytes };
    this.#meter.jumpTo(span.fromBytes * this.#weight);
    const isWhole = await copyPieces(job, this.#input, staged.file, span, (wholeBytes, addedBytes) => {
      partial.doneBytes = wholeBytes;
      this.#meter.carry(addedBytes * this.#weight);
      if (wholeBytes > 0 && wholeBytes < span.toBytes) journal.checkpoint();
    });
    if (!isWhole) throw this.#changed();
    await this.#checkSource();
    return span.toBytes;
  }

  async #verify(output: WritableFile, toBytes: number): Promise<void> {
    const onProgress = (addedBytes: number): void => this.#meter.carry(addedBytes * this.#weight);
    const equalBytes = await equalUpTo(
      this.#transfer.job,
      this.#input,
      output,
      { fromBytes: 0, toBytes },
      { onProgress },
    );
    if (equalBytes === toBytes) return;
    await this.#checkSource();
    throw this.#wasTouched ? this.#changed() : this.#damaged();
  }

  async #checkSource(): Promise<void> {
    const change = changeBetween(this.#original, await this.#input.stat());
    if (change === 'changed') throw this.#changed();
    this.#wasTouched = change === 'touched';
  }

  #changed(): FsError {
    const [cause, remedy] = ['It changed while it was being copied.', 'Try again once nothing is writing to it.'];
    return refusal('ESTALE', this.#transfer.request.kind, locationOfSlot(this.#pair.source), cause, remedy);
  }

  #damaged(): FsError {
    this.#isDamaged = true;
    const cause = 'The copy turned out to differ from the original, and was removed.';
    return refusal(
      'EIO',
      this.#transfer.request.kind,
      locationOfSlot(this.#pair.source),
      cause,
      'Check both disks, and try again.',
    );
  }
}

/** Gives a closed file with the source's bytes, mode and times: beside `target`, or as it in a temporary folder. */
export function stage(transfer: Transfer, pair: Pair, target: Slot, meter: Meter, mustFlush: boolean): Promise<Copy> {
  const run = (): Promise<Copy> =>
    withTwoFiles(transfer.job, pair.source, target, () =>
      withFile(pair.source, (input) => new Staging(transfer, pair, input, meter).run(target, mustFlush)),
    );
  return pair.entry.sizeBytes > PIECE_BYTES ? transfer.largeFiles.run(1, run) : run();
}
