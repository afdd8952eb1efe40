import type { Workspace } from '../../app/workspace';
import { ignoring } from '../../base/errors';
import { listWithinLimit } from '../../jobs/work/limits';
import { typeOfMode } from '../../vboxsf/attributes';
import { accountNames } from '../../vboxsf/options/accounts';
import { nameOf } from '../../volumes/location';
import { childPlace, locationOf, type Entry } from '../../volumes/volume';
import { jsonFields, linkTarget, SortedRecords, toRecord, withTarget, type EntryRecord } from '../output/entry-record';
import { EXIT } from '../process/exit-status';
import { formatMinute, formatMode, formatTable } from '../output/format';
import { examine, findOperand, namesOf } from './operand';
import { jsonArrayLines, printLines, reportLeftOut, toJson } from '../output/terminal';

export interface ListFlags {
  long?: boolean;
  all?: boolean;
  json?: boolean;
}

/** Nothing is kept: each pass converts anew. */
const mapped = <T, U>(items: Iterable<T>, convert: (item: T) => U): Iterable<U> => ({
  *[Symbol.iterator]() {
    for (const item of items) yield convert(item);
  },
});

function longLines(records: Iterable<EntryRecord>): Iterable<string> {
  const [user, group] = [accountNames('user'), accountNames('group')];
  const rows = mapped(records, (record) => {
    const { mode, nlink, uid, gid, size, mtimeMs } = record;
    const letters = formatMode({ type: typeOfMode(mode), mode });
    return [letters, `${nlink}`, user(uid), group(gid), `${size}`, formatMinute(mtimeMs), withTarget(record)];
  });
  return formatTable(rows, 'lrllr', ' ');
}

export async function ls(workspace: Workspace, text: string, { long, all, json }: ListFlags): Promise<number> {
  const operand = await findOperand(workspace, text);
  const own = await examine(operand);
  const reached =
    own.type === 'symlink' && !long ? await examine(operand, true).catch(ignoring('ENOENT', 'ENOTDIR', 'ELOOP')) : own;
  const isDetailed = long || json;
  const [names, records] = [[] as string[], new SortedRecords()];
  const keep = (entry: Entry, target?: string) =>
    isDetailed ? records.add(toRecord(entry, target)) : names.push(entry.name);

  let status: number = EXIT.success;
  if (reached?.type === 'directory') {
    for await (const { entries, problems } of listWithinLimit(operand)) {
      status = Math.max(status, reportLeftOut(problems));
      for (const entry of entries) {
        const { name, stat } = entry;
        if (!all && name.startsWith('.')) continue;
        const showsTarget = isDetailed && stat.type === 'symlink';
        keep(entry, showsTarget ? await linkTarget(childPlace(operand, name), stat) : undefined);
      }
    }
  } else keep({ name: json ? nameOf(locationOf(operand)) : operand.text, stat: own }, await linkTarget(operand, own));

  if (json) await printLines(jsonArrayLines(mapped(records, (record) => toJson(jsonFields(record)))));
  else await printLines(long ? longLines(records) : names.sort(), namesOf(operand.volume));
  return status;
}
