// cp and mv: they read their operands as coreutils do, and leave the work to the job queue.
import type { Workspace } from '../../app/workspace';
import { FsError, ignoring, stated } from '../../base/errors';
import { objectionTo } from '../../base/name-limits';
import { isRespelling } from '../../jobs/transfer/respell';
import type { ConflictPolicy, TransferItem } from '../../jobs/types';
import { baseName, formatLocation, nameOf, parentOf, sameLocation } from '../../volumes/location';
import { childPlace, locationOf, parentPlace, withFolder, type FileInfo, type Place } from '../../volumes/volume';
import { copyOfContents } from './contents';
import { decodeArgument, examine, examineEntry, findOperand, followed, type Operand } from './operand';
import { needsRecursive, runOnEach } from './run-job';

export interface TransferFlags {
  recursive?: boolean;
  onConflict: Exclude<ConflictPolicy, 'ask'>;
  verify?: boolean;
  replaceNames?: boolean;
  exclude?: string[];
}

interface Destination {
  operand: Operand;
  existing: FileInfo | undefined;
  mustBeFolder: boolean;
  sourceCount: number;
}

const notRegular = (operation: string, { text }: Operand) =>
  new FsError('ENXIO', { operation, path: text, reason: { kind: 'not-regular' } });

async function findDestination(workspace: Workspace, text: string, sourceCount: number): Promise<Destination> {
  const operand = await findOperand(workspace, text);
  // The job deals with a name that the host will not even look up.
  const isMisfit = objectionTo(baseName(operand.path), operand.volume.capabilities.naming) !== undefined;
  const ignoringAbsence = ignoring('ENOENT', 'ELOOP', ...(isMisfit ? (['EINVAL', 'ENAMETOOLONG'] as const) : []));
  const existing = await examine(operand, true).catch(ignoringAbsence);
  if (existing?.type === 'other') throw notRegular('write to', operand);
  const mustBeFolder = sourceCount > 1 || operand.endsInDot;
  if (existing?.type !== 'directory' && mustBeFolder) {
    const reason = stated(existing ? 'It is not a folder.' : 'There is no such folder.', 'Name a folder that exists.');
    throw new FsError(existing ? 'ENOTDIR' : 'ENOENT', { operation: 'put files into', path: text, reason });
  }
  return { operand, existing, mustBeFolder, sourceCount };
}

async function targetFor(source: Operand, isFolder: boolean, { operand, existing }: Destination): Promise<Place> {
  if (existing?.type === 'directory') {
    return source.endsInDot ? followed(operand) : childPlace(operand, nameOf(locationOf(source)));
  }
  if (operand.endsInSlash && !isFolder) {
    const reason = stated('There is no such folder.', 'Make it first, or leave out the final slash.');
    throw new FsError('ENOTDIR', { operation: 'put a file into', path: operand.text, reason });
  }
  return operand;
}

async function copyItem(operand: Operand, destination: Destination, flags: TransferFlags): Promise<TransferItem> {
  const { type } = await examine(operand, !flags.recursive);
  if (type === 'directory' && !flags.recursive) throw needsRecursive('copy', operand);
  if (type === 'other') throw notRegular('copy', operand);
  const source = type === 'symlink' ? operand : await followed(operand);
  const named = await targetFor(operand, type === 'directory', destination);
  // A link that is named as the destination is written through, as by cp.
  const target = type === 'file' && destination.existing?.type === 'file' ? await followed(named) : named;
  const isTop = type === 'directory' && (destination.sourceCount === 1 || operand.endsInDot);
  return { source: locationOf(source), target: locationOf(target), isTop };
}

async function isSourceItself(source: Operand, target: Operand): Promise<boolean> {
  if (!sameLocation(parentOf(locationOf(source)), parentOf(locationOf(target))) || target.path === '/') return false;
  return withFolder(parentPlace(source), (folder) =>
    isRespelling({ folder, name: baseName(source.path) }, { folder, name: baseName(target.path) }),
  );
}

async function moveItem(operand: Operand, destination: Destination): Promise<TransferItem> {
  // The job reports one that is missing, unless an earlier run of this command has moved it.
  const stat = await examineEntry(operand, 'move').catch(ignoring('ENOENT'));
  // On a host that ignores case, `mv docs Docs` renames the folder, though DEST seems to exist.
  const isRespelt =
    destination.existing && stat && !destination.mustBeFolder && (await isSourceItself(operand, destination.operand));
  const target = isRespelt
    ? destination.operand
    : await targetFor(operand, (stat?.type ?? 'directory') === 'directory', destination);
  return { source: locationOf(operand), target: locationOf(target) };
}

export async function transfer(
  workspace: Workspace,
  kind: 'copy' | 'move',
  { sources, destination: destinationText }: { sources: string[]; destination: string },
  flags: TransferFlags,
): Promise<number> {
  const { onConflict, verify, replaceNames } = flags;
  const destination = await findDestination(workspace, destinationText, sources.length);
  const targets = new Set<string>();
  let exclude: string[] | undefined;
  const prepare = async (text: string): Promise<TransferItem[]> => {
    const operand = await findOperand(workspace, text);
    exclude ??= flags.exclude?.map((pattern) => decodeArgument(pattern, operand.volume));
    const item = await (kind === 'copy' ? copyItem(operand, destination, flags) : moveItem(operand, destination));
    const asNewName = { ...item, target: locationOf(destination.operand) };
    const mayBeResumed = sources.length === 1 && destination.existing?.type === 'directory';
    if (mayBeResumed && (await workspace.jobs.wasMakingFolder(kind, asNewName))) return [asNewName];
    const target = formatLocation(item.target);
    if (targets.has(target) && !operand.endsInDot && (onConflict === 'overwrite' || onConflict === 'newer')) {
      const reason = stated(`It would replace ${target}, which this same command makes.`, 'Give it another name.');
      throw new FsError('EEXIST', { operation: kind, path: operand.text, reason });
    }
    targets.add(target);
    return kind === 'copy' && operand.endsInDot ? copyOfContents(workspace, item) : [item];
  };
  return runOnEach(workspace, sources, prepare, (items) => ({
    kind,
    items,
    onConflict,
    verify,
    replaceNames,
    exclude,
  }));
}
