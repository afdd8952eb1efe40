import type { Workspace } from '../../app/workspace';
import { ignoring } from '../../base/errors';
import { formatLocation, parentOf, parseLocation, type Location } from '../../volumes/location';
import { locationOf, lstatIfPresent } from '../../volumes/volume';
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

export function rm(workspace: Workspace, texts: string[], { recursive, force }: RemoveFlags): Promise<number> {
  async function prepare(operand: Operand): Promise<Location[]> {
    // The job reports one that is missing, having cleared away what a killed removal of it left.
    const stat = await examineEntry(operand, 'remove').catch(ignoring('ENOENT'));
    if (stat?.type === 'directory' && !recursive) throw needsRecursive('remove', operand);
    return [locationOf(operand)];
  }

  const visited = new Set<string>();
  /** On the guest's disk the job clears away what a killed removal left. One missing entry takes it to a folder. */
  async function prepareIfPresent(text: string): Promise<Location[]> {
    const operand = await findIfSound(workspace, text);
    if (!operand) return [];
    if (await isPresent(operand)) return prepare(operand);
    const folder = formatLocation(parentOf(locationOf(operand)));
    if (visited.has(folder) || operand.endsInSlash || operand.endsInDot || operand.volume.capabilities.remote)
      return [];
    visited.add(folder);
    return [locationOf(operand)];
  }

  return runOnEach(
    workspace,
    texts,
    force ? prepareIfPresent : async (text) => prepare(await findOperand(workspace, text)),
    (sources) => ({ kind: 'delete', sources }),
    // An entry may also go between our look and the job's.
    force ? ['ENOENT', 'ENOTDIR'] : [],
  );
}
