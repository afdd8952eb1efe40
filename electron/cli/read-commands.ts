// ls, stat, cat, find and df.
import { ignoring, type FsError } from '../base/errors';
import { octal } from '../base/text';
import { MiB } from '../base/units';
import { listWithinLimit } from '../jobs/limits';
import { search } from '../jobs/search';
import { accountNames } from '../vboxsf/options/accounts';
import { nameOf } from '../volumes/location';
import { childPlace, locationOf, type Entry, type FileInfo, type Place } from '../volumes/volume';
import { EXIT } from './exit-status';
import { formatBytes, formatInstant, formatMinute, formatMode, formatTable, toMs } from './format';
import { decodeArgument, examine, followed, namesOf, type Operand } from './operand';
import { SortedRows } from './sorted-rows';
import { jsonArrayLines, printJson, printLines, reportError, toJson, write } from './terminal';

const CAT_CHUNK_BYTES = 4 * MiB;

type Described = Entry & { target?: string | undefined };

/** Leaving out what `nls` cannot spell is what the user asked for: it is reported, but is no failure. */
function reportAll(problems: FsError[]): number {
  problems.forEach(reportError);
  return problems.every(({ reason }) => reason?.kind === 'unspellable') ? EXIT.success : EXIT.failure;
}

const linkTarget = async ({ volume, path }: Place, { type }: FileInfo) =>
  type === 'symlink' ? volume.readlink(path).catch(ignoring('ENOENT', 'EILSEQ', 'EINVAL')) : undefined;

const withTarget = ({ name, target }: Described) => (target === undefined ? name : `${name} -> ${target}`);

const toRecord = ({ name, stat, target }: Described) => ({
  name,
  type: stat.type,
  size: stat.sizeBytes,
  mode: stat.mode,
  uid: stat.uid,
  gid: stat.gid,
  mtimeMs: toMs(stat.mtimeNs),
  atimeMs: toMs(stat.atimeNs),
  ctimeMs: toMs(stat.ctimeNs),
  hostMode: stat.hostMode,
  target,
});

function cellsFor({ long, json }: ListFlags): (entry: Described) => string[] {
  if (json) return (entry) => [toJson(toRecord(entry))];
  if (!long) return ({ name }) => [name];
  const [user, group] = [accountNames('user'), accountNames('group')];
  return (entry) => {
    const { nlink, uid, gid, sizeBytes, mtimeNs } = entry.stat;
    return [
      formatMode(entry.stat),
      `${nlink}`,
      user(uid),
      group(gid),
      `${sizeBytes}`,
      formatMinute(mtimeNs),
      withTarget(entry),
    ];
  };
}

export interface ListFlags {
  long?: boolean;
  all?: boolean;
  json?: boolean;
}

export async function ls(operand: Operand, flags: ListFlags): Promise<number> {
  const { long, all, json } = flags;
  const own = await examine(operand);
  const reached =
    own.type === 'symlink' && !long ? await examine(operand, true).catch(ignoring('ENOENT', 'ENOTDIR', 'ELOOP')) : own;
  const [rows, cellsOf] = [new SortedRows(), cellsFor(flags)];
  let status: number = EXIT.success;
  if (reached?.type === 'directory') {
    for await (const { entries, problems } of listWithinLimit(operand)) {
      status = Math.max(status, reportAll(problems));
      for (const { name, stat } of entries) {
        if (!all && name.startsWith('.')) continue;
        const showsTarget = (long || json) && stat.type === 'symlink';
        const target = showsTarget ? await linkTarget(childPlace(operand, name), stat) : undefined;
        rows.add(name, cellsOf({ name, stat, target }));
      }
    }
  } else {
    const name = json ? nameOf(locationOf(operand)) : operand.text;
    rows.add(name, cellsOf({ name, stat: own, target: await linkTarget(operand, own) }));
  }
  if (json) await printLines(jsonArrayLines(rows.onlyCells()));
  else await printLines(long ? formatTable(rows, 'lrllr', ' ') : rows.onlyCells(), namesOf(operand.volume));
  return status;
}

export async function stat(operand: Operand, json: boolean): Promise<number> {
  const info = await examine(operand);
  const entry = { name: nameOf(locationOf(operand)), stat: info, target: await linkTarget(operand, info) };
  const mode = (bits: number) => `${octal(bits)} (${formatMode({ type: info.type, mode: bits })})`;
  const rows = [
    ['Name:', withTarget(entry)],
    ['Type:', info.type],
    ['Size:', `${info.sizeBytes}`],
    ['Mode:', mode(info.mode)],
    ...(operand.volume.share === null ? [] : [['Host mode:', mode(info.hostMode)]]),
    ['Owner:', `${info.uid} (${accountNames('user')(info.uid)})`],
    ['Group:', `${info.gid} (${accountNames('group')(info.gid)})`],
    ['Accessed:', formatInstant(info.atimeNs)],
    ['Modified:', formatInstant(info.mtimeNs)],
    ['Changed:', formatInstant(info.ctimeNs)],
  ];
  await (json ? printJson(toRecord(entry)) : printLines(formatTable(rows, 'l', ' '), namesOf(operand.volume)));
  return EXIT.success;
}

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
    status = Math.max(status, reportAll(problems));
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
