import type { Workspace } from '../../app/workspace';
import { ignoring } from '../../base/errors';
import { baseName, childOf, formatLocation, parentOf, parseLocation, type Location } from '../../volumes/location';
import { formatPlace, locationOf, lstatIfPresent, parentPlace } from '../../volumes/volume';
import { examine, examineEntry, findOperand, type Operand } from './operand';
import { needsRecursive, runOnEach } from './run-job';

export interface RemoveFlags {
  recursive?: boolean;
  force?: boolean;
}

const ignoringAbsence = ignoring('ENOENT', 'ENOTDIR');

/** Undefined if the path leads nowhere. A share that cannot be opened may well hold the entry, so that still fails. */
async function findIfSound(workspace: Workspace, text: string): Promise<Operand | undefined> {
  await workspace.resolve({ share: parseLocation(text).share, path: '/' });
  return findOperand(workspace, text).catch(ignoringAbsence);
}

const isPresent = async (operand: Operand): Promise<boolean> =>
  (await (operand.endsInSlash || operand.endsInDot ? examine(operand) : lstatIfPresent(operand)).catch(
    ignoringAbsence,
  )) !== undefined;

interface Doomed {
  location: Location;
  /** The same, with no link on the way to it. */
  real: Location;
}

/** The job takes its items side by side. Two that overlap would find each other's entries gone, and fail by chance. */
function withoutOverlaps(all: Doomed[]): Location[] {
  const byPath = new Map(all.map((doomed) => [formatLocation(doomed.real), doomed]));
  const isBelowAnother = (at: Location): boolean =>
    at.path !== '/' && (byPath.has(formatLocation(parentOf(at))) || isBelowAnother(parentOf(at)));
  return [...byPath.values()].filter(({ real }) => !isBelowAnother(real)).map(({ location }) => location);
}

export function rm(workspace: Workspace, texts: string[], { recursive, force }: RemoveFlags): Promise<number> {
  const realFolders = new Map<string, string>();

  async function doom(operand: Operand): Promise<Doomed[]> {
    const [location, parent] = [locationOf(operand), parentPlace(operand)];
    if (texts.length === 1) return [{ location, real: location }];
    const path =
      realFolders.get(formatPlace(parent)) ??
      (await parent.volume.realpath(parent.path).catch(ignoringAbsence)) ??
      parent.path;
    realFolders.set(formatPlace(parent), path);
    return [{ location, real: childOf({ share: location.share, path }, baseName(location.path)) }];
  }

  async function prepare(operand: Operand): Promise<Doomed[]> {
    // The job reports one that is missing, having cleared away what a killed removal of it left.
    const stat = await examineEntry(operand, 'remove').catch(ignoring('ENOENT'));
    if (stat?.type === 'directory' && !recursive) throw needsRecursive('remove', operand);
    return doom(operand);
  }

  const visited = new Set<string>();
  /** On the guest's disk the job clears away what a killed removal left. One missing entry takes it to a folder. */
  async function prepareIfPresent(text: string): Promise<Doomed[]> {
    const operand = await findIfSound(workspace, text);
    if (!operand) return [];
    if (await isPresent(operand)) return prepare(operand);
    const { volume, endsInSlash, endsInDot } = operand;
    const folder = formatPlace(parentPlace(operand));
    if (visited.has(folder) || endsInSlash || endsInDot || volume.capabilities.remote) return [];
    visited.add(folder);
    return doom(operand);
  }

  return runOnEach(
    workspace,
    texts,
    force ? prepareIfPresent : async (text) => prepare(await findOperand(workspace, text)),
    (all) => ({ kind: 'delete', sources: withoutOverlaps(all) }),
    // An entry may also go between our look and the job's.
    force ? ['ENOENT', 'ENOTDIR'] : [],
  );
}
