// cat, find and df.
import { MiB } from '../base/units';
import { search } from '../jobs/search';
import { EXIT } from './exit-status';
import { formatBytes, formatTable } from './format';
import { decodeArgument, examine, followed, namesOf, type Operand } from './operand';
import { printJson, printLines, reportLeftOut, write } from './terminal';

const CAT_CHUNK_BYTES = 4 * MiB;

export async function cat(operand: Operand): Promise<number> {
  if (operand.endsInSlash || operand.endsInDot) await examine(operand);
  const file = await operand.volume.open(operand.path);
  // One byte more than the file, so that a short read shows its end without another call.
  const chunkBytes = Math.min(CAT_CHUNK_BYTES, Math.max(file.opened.sizeBytes + 1, 4096));
  let [filling, draining] = [Buffer.allocUnsafe(chunkBytes), Buffer.allocUnsafe(chunkBytes)];
  try {
    let count = await file.read(filling, 0);
    for (let offset = count; count === chunkBytes; offset += count) {
      [filling, draining] = [draining, filling];
      [count] = await Promise.all([file.read(filling, offset), write(draining)]);
    }
    await write(filling.subarray(0, count));
  } finally {
    await file.close();
  }
  return EXIT.success;
}

export async function find(operand: Operand, glob: string | undefined): Promise<number> {
  await examine(operand);
  const root = operand.endsInSlash || operand.endsInDot ? await followed(operand) : operand;
  const prefix = operand.endsInSlash ? operand.text : `${operand.text}/`;
  const rootLength = root.path === '/' ? 1 : root.path.length + 1;
  const asTyped = (path: string) => (path === root.path ? operand.text : prefix + path.slice(rootLength));
  let status: number = EXIT.success;
  for await (const { entries, problems } of search(root, { glob: decodeArgument(glob ?? '*', root.volume) })) {
    status = Math.max(status, reportLeftOut(problems));
    await printLines(
      entries.map(({ path }) => asTyped(path)),
      namesOf(root.volume),
    );
  }
  return status;
}

export async function df(operand: Operand, json: boolean): Promise<number> {
  await examine(operand, true);
  const { totalBytes, availableBytes } = await operand.volume.statfs(operand.path);
  const name = operand.volume.share ?? operand.text;
  const usedBytes = Math.max(0, totalBytes - availableBytes);
  const percent = totalBytes > 0 ? `${Math.ceil((100 * usedBytes) / totalBytes)}%` : '-';
  const rows = [
    [operand.volume.share === null ? 'Path' : 'Share', 'Size', 'Used', 'Available', 'Use%'],
    [name, ...[totalBytes, usedBytes, availableBytes].map(formatBytes), percent],
  ];
  await (json ? printJson({ name, totalBytes, usedBytes, availableBytes }) : printLines(formatTable(rows, 'lrrrr')));
  return EXIT.success;
}
