import type { Workspace } from '../../app/workspace';
import type { FileType } from '../../base/identity';
import type { Both, Difference, DifferenceKind, Found } from '../../jobs/compare/types';
import type { Location } from '../../volumes/location';
import { locationOf } from '../../volumes/volume';
import { toMs } from '../output/format';
import { printJson, printLines, reportError, reportLeftOut } from '../output/terminal';
import { EXIT } from '../process/exit-status';
import { findOperand } from './operand';

export interface DiffFlags {
  checksum?: boolean;
  exclude?: string[];
  json?: boolean;
}

const WORDS: Record<DifferenceKind, string> = {
  'only-left': 'only left',
  'only-right': 'only right',
  'left-newer': 'left newer',
  'right-newer': 'right newer',
  different: 'different',
  'other-type': 'another type',
  respelt: 'spelt anew',
  unknown: 'unknown',
};

/** A word in a column, and the path from the two folders. A folder's ends in a slash. */
export const formatEntry = (word: string, path: string, type: FileType): string =>
  `${word.padEnd(14)}${path.slice(1)}${type === 'directory' ? '/' : ''}`;

export const findBoth = async (workspace: Workspace, left: string, right: string): Promise<Both<Location>> => ({
  left: locationOf(await findOperand(workspace, left)),
  right: locationOf(await findOperand(workspace, right)),
});

const infoOf = ({ left, right }: Difference) => ((left ?? right) as Found).info;

const attributesOf = ({ type, sizeBytes, mode, uid, gid, mtimeNs }: Found['info']) =>
  ({ type, size: sizeBytes, mode, uid, gid, mtimeMs: toMs(mtimeNs) }) as const;

function toRecord(difference: Difference) {
  const [left, right] = [difference.left, difference.right].map((found) => (found ? attributesOf(found.info) : null));
  const { path, kind } = difference;
  return { name: path.slice(1), difference: kind, ...attributesOf(infoOf(difference)), left, right };
}

export async function diff(workspace: Workspace, left: string, right: string, flags: DiffFlags): Promise<number> {
  const { checksum, exclude, json } = flags;
  const sides = await findBoth(workspace, left, right);
  const { differences, problems } = await workspace.jobs.compare({ ...sides, checksum, exclude });
  if (json) await printJson(differences.map(toRecord));
  else await printLines(differences.map((one) => formatEntry(WORDS[one.kind], one.path, infoOf(one).type)));
  for (const { problem } of differences) if (problem) reportError(problem);
  return Math.max(reportLeftOut(problems), differences.length > 0 ? EXIT.failure : EXIT.success);
}
