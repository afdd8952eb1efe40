// cat. The output may be the very file that is read, under a name that nothing shows to be the same, or at the far end
// of a pipe. So it never reads past the size that the file had before the first byte was written.
import { fstatSync } from 'node:fs';
import type { Workspace } from '../../app/workspace';
import { FsError, stated } from '../../base/errors';
import { isUnchanged } from '../../base/identity';
import { MiB } from '../../base/units';
import type { FileInfo, ReadableFile } from '../../volumes/volume';
import { EXIT } from '../process/exit-status';
import { eachOperand } from './each-operand';
import { examine, type Operand } from './operand';
import { write } from '../output/terminal';

const MIN_CHUNK_BYTES = 4096;
const MAX_CHUNK_BYTES = 4 * MiB;

function isStandardOutput(input: FileInfo): boolean {
  const output = fstatSync(process.stdout.fd, { bigint: true });
  if (!output.isFile() || !input.hostId) return false;
  // Equal numbers alone could be chance, since the host and the guest each number their own files.
  return isUnchanged(input, {
    type: 'file',
    hostId: { device: Number(output.dev), inode: output.ino },
    sizeBytes: Number(output.size),
    mtimeNs: output.mtimeNs,
    ctimeNs: undefined,
    btimeNs: undefined,
  });
}

/** A file that gave more than its size has either just grown, or has no true size, like those in /proc. */
async function endOf(file: ReadableFile, readBytes: number): Promise<number> {
  const { sizeBytes } = readBytes > file.opened.sizeBytes ? await file.stat() : file.opened;
  return readBytes > sizeBytes ? Infinity : sizeBytes;
}

async function writeOut(file: ReadableFile): Promise<void> {
  // One byte more than the file, so that a short read shows its end without another call.
  const chunkBytes = Math.min(MAX_CHUNK_BYTES, Math.max(file.opened.sizeBytes + 1, MIN_CHUNK_BYTES));
  let [filling, draining] = [Buffer.allocUnsafe(chunkBytes), Buffer.allocUnsafe(chunkBytes)];
  let count = await file.read(filling, 0);
  const end = await endOf(file, count);
  for (let offset = count; count === chunkBytes && offset < end; offset += count) {
    [filling, draining] = [draining, filling];
    const wanted = filling.subarray(0, Math.min(chunkBytes, end - offset));
    [count] = await Promise.all([file.read(wanted, offset), write(draining)]);
  }
  await write(filling.subarray(0, count));
}

async function catOne(operand: Operand): Promise<number> {
  if (operand.endsInSlash || operand.endsInDot) await examine(operand);
  const file = await operand.volume.open(operand.path);
  try {
    if (file.opened.sizeBytes > 0 && isStandardOutput(file.opened)) {
      const reason = stated('It is also the output.', 'Write to another file.');
      throw new FsError('EINVAL', { operation: 'read', path: operand.text, reason });
    }
    await writeOut(file);
  } finally {
    await file.close();
  }
  return EXIT.success;
}

export const cat = (workspace: Workspace, texts: string[]): Promise<number> => eachOperand(workspace, texts, catOne);
