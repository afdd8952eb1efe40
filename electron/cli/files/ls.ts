import type { Workspace } from '../../app/workspace';
import { ignoring } from '../../base/errors';
import { listWithinLimit } from '../../jobs/work/limits';
import { typeOfMode } from '../../vboxsf/attributes';
import { accountNames } from '../../vboxsf/options/accounts';
import { nameOf } from '../../volumes/location';
import { childPlace, locationOf, type Entry, type FileInfo } from '../../volumes/volume';
import { jsonFields, linkTarget, SortedRecords, toRecord, withTarget, type EntryRecord } from '../output/entry-record';
import { EXIT } from '../process/exit-status';
import { expectShortLives } from '../process/heap';
import { formatMinute, formatMode, formatTable } from '../output/format';
import { eachOperand, goingOn } from './each-operand';
import { examine, namesOf, type Operand } from './operand';
import { jsonArrayLines, printLines, reportLeftOut, toJson } from '../output/terminal';

const BATCHES_OF_A_LARGE_FOLDER = 3;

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

/** What is to be printed, in the order of the names. Only `-l` and `--json` keep more than the names. */
class Listing {
  readonly #names: string[] = [];
  readonly #records = new SortedRecords();
  readonly #isDetailed: boolean;
  readonly #flags: ListFlags;

  constructor(flags: ListFlags) {
    this.#flags = flags;
    this.#isDetailed = flags.long === true || flags.json === true;
  }

  /** Adds what is in the folder, and gives the exit status. */
  async addContents(folder: Operand): Promise<number> {
    let status: number = EXIT.success;
    let batchCount = 0;
    for await (const { entries, problems } of listWithinLimit(folder)) {
      status = Math.max(status, reportLeftOut(problems));
      if (++batchCount === BATCHES_OF_A_LARGE_FOLDER) expectShortLives('ls');
      for (const entry of entries) {
        const { name, stat } = entry;
        if (!this.#flags.all && name.startsWith('.')) continue;
        const showsTarget = this.#isDetailed && stat.type === 'symlink';
        this.#add(entry, showsTarget ? await linkTarget(childPlace(folder, name), stat) : undefined);
      }
    }
    return status;
  }

  async addItself(operand: Operand, stat: FileInfo): Promise<number> {
    const name = this.#flags.json ? nameOf(locationOf(operand)) : operand.text;
    this.#add({ name, stat }, await linkTarget(operand, stat));
    return EXIT.success;
  }

  lines(): Iterable<string> {
    return this.#isDetailed ? longLines(this.#records) : this.#names.sort();
  }

  /** `operand` goes into each object, if given. */
  jsonElements(operand?: string): Iterable<string> {
    return mapped(this.#records, (record) =>
      toJson(operand === undefined ? jsonFields(record) : { ...jsonFields(record), operand }),
    );
  }

  #add(entry: Entry, target: string | undefined): void {
    if (this.#isDetailed) this.#records.add(toRecord(entry, target));
    else this.#names.push(entry.name);
  }
}

/** Undefined for a folder, whose contents are listed instead. Without `-l`, a link to a folder counts as one. */
async function shownItself(operand: Operand, { long }: ListFlags): Promise<FileInfo | undefined> {
  const own = await examine(operand);
  const reached =
    own.type === 'symlink' && !long ? await examine(operand, true).catch(ignoring('ENOENT', 'ENOTDIR', 'ELOOP')) : own;
  return reached?.type === 'directory' ? undefined : own;
}

async function read(operand: Operand, flags: ListFlags): Promise<{ listing: Listing; status: number }> {
  const [listing, own] = [new Listing(flags), await shownItself(operand, flags)];
  return { listing, status: await (own ? listing.addItself(operand, own) : listing.addContents(operand)) };
}

async function listOne(operand: Operand, flags: ListFlags): Promise<number> {
  const { listing, status } = await read(operand, flags);
  if (flags.json) await printLines(jsonArrayLines(listing.jsonElements()));
  else await printLines(listing.lines(), namesOf(operand.volume));
  return status;
}

/** One array for all, in the order of the operands. */
async function listSeveralAsJson(workspace: Workspace, texts: string[], flags: ListFlags): Promise<number> {
  const parts: Iterable<string>[] = [];
  const worst = await eachOperand(workspace, texts, async (operand) => {
    const { listing, status } = await read(operand, flags);
    parts.push(listing.jsonElements(operand.text));
    return status;
  });
  function* elements() {
    for (const part of parts) yield* part;
  }
  await printLines(jsonArrayLines(elements()));
  return worst;
}

/** As coreutils do: first all that are no folders, then each folder under a heading. */
async function listSeveral(workspace: Workspace, texts: string[], flags: ListFlags): Promise<number> {
  const [loose, looseOperands, folders] = [new Listing(flags), [] as Operand[], [] as Operand[]];
  const found = await eachOperand(workspace, texts, async (operand) => {
    const own = await shownItself(operand, flags);
    (own ? looseOperands : folders).push(operand);
    return own ? loose.addItself(operand, own) : EXIT.success;
  });
  await printLines(loose.lines(), looseOperands.map(({ volume }) => namesOf(volume)).find(Boolean));
  let gap = looseOperands.length > 0 ? [''] : [];
  folders.sort((a, b) => (a.text < b.text ? -1 : 1));
  const listed = await goingOn(folders, async (folder) => {
    const [listing, names] = [new Listing(flags), namesOf(folder.volume)];
    const status = await listing.addContents(folder);
    await printLines([...gap, `${folder.text}:`], names);
    await printLines(listing.lines(), names);
    gap = [''];
    return status;
  });
  return Math.max(found, listed);
}

export async function ls(workspace: Workspace, texts: string[], flags: ListFlags): Promise<number> {
  if (texts.length > 1) return (flags.json ? listSeveralAsJson : listSeveral)(workspace, texts, flags);
  return eachOperand(workspace, texts, (operand) => listOne(operand, flags));
}
