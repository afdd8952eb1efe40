// chmod. Below a named folder it goes from Folder to Folder, so no link is followed, even one that has just taken the
// place of a file or a folder. A gap of one round trip is left for a share's folders, whose mode the host sets by path.
import type { Workspace } from '../../app/workspace';
import { FsError, hasCode, ignoring, stated } from '../../base/errors';
import { explain, type Explanation } from '../../base/explain';
import { octal } from '../../base/text';
import { refuseHiddenLinks } from '../../jobs/plan/plan';
import { isHostAway } from '../../jobs/work/failures';
import { Lanes } from '../../jobs/work/lanes';
import { listFolderWithinLimit, MAX_DEPTH, tooDeep } from '../../jobs/work/limits';
import { PERMISSION_BITS, realMode } from '../../vboxsf/attributes';
import { formatSlot, type Folder, type Sighting } from '../../volumes/folder';
import { withFolder, type Capabilities, type Entry, type FileInfo } from '../../volumes/volume';
import { note, reportLeftOut, reportProblems } from '../output/terminal';
import { EXIT } from '../process/exit-status';
import { eachOperand } from './each-operand';
import { MODE_BITS, type ModeChange } from './mode-change';
import { examine, type Operand } from './operand';

export interface ChmodOrder {
  change: ModeChange;
  recursive: boolean;
  /** Given for a mode such as `-w`, which reads as if it took the right from everybody. */
  withoutUmask: ModeChange | undefined;
}

const READ_BITS = 0o444;
/** What the owner needs to work through a folder. */
const OWNER_READ_SEARCH = 0o500;
const ENTRIES_AT_ONCE = 16;
const PROBLEMS_PER_REPORT = 1000;

/** A symbolic change starts from the mode that is stored, or `u+x` would write the mount's `fmode` to the host. */
const applied = (change: ModeChange, info: FileInfo) => change(realMode(info), info.type === 'directory');

/** Windows has a read-only mark that a folder's mode does not show. */
const surelyHas = (info: FileInfo, mode: number, { makesModesUp }: Capabilities) =>
  !makesModesUp && (info.mode & MODE_BITS) === mode && (realMode(info) & MODE_BITS) === mode;

type SetMode = (mode: number) => Promise<FileInfo>;

/** The work on one operand. */
class Chmod {
  readonly #order: ChmodOrder;
  readonly #lanes = new Lanes(ENTRIES_AT_ONCE);
  readonly #problems: Explanation[] = [];
  #status: number = EXIT.success;
  #hasWarned = false;
  #haveFoldersKeptModes = false;

  constructor(order: ChmodOrder) {
    this.#order = order;
  }

  async run(operand: Operand): Promise<number> {
    const { volume, path, text } = operand;
    const before = await examine(operand, true);
    try {
      if (this.#order.recursive && before.type === 'directory') {
        await withFolder(operand, (folder) => {
          refuseHiddenLinks('change the modes in', { folder, name: '.' });
          return this.#changeTree(folder, (mode) => volume.chmod(path, mode), 0);
        });
      } else {
        const after = await volume.chmod(path, applied(this.#order.change, before));
        this.#judge(text, before, after, volume.capabilities);
      }
    } finally {
      reportProblems(this.#problems);
    }
    if (this.#haveFoldersKeptModes) note(`The folders in ${text} keep their modes: Windows stores none.`);
    return this.#status;
  }

  /**
   * The folder gets its new mode first, but what its owner needs to work through it is taken away last.
   * `setByName` works from outside, and so also on a folder that may not be searched yet.
   */
  async #changeTree(folder: Folder, setByName: SetMode, depth: number): Promise<void> {
    const self = { folder, name: '.', seen: folder.info };
    const wanted = applied(this.#order.change, folder.info);
    const meanwhile = wanted | (realMode(folder.info) & OWNER_READ_SEARCH);
    let hasBegun = false;
    if (meanwhile === wanted) await this.#noting(() => this.#changeFolder(self, setByName));
    // A failure here comes again with the last change, and is reported then.
    else if (!surelyHas(folder.info, meanwhile, folder.capabilities))
      hasBegun = await setByName(meanwhile).then(Boolean, () => false);
    await this.#noting(async () => {
      if (depth > MAX_DEPTH) throw tooDeep(formatSlot(self));
      for (const entries of await this.#list(folder))
        await this.#lanes.each(entries, (entry) => this.#noting(() => this.#changeEntry(folder, entry, depth)));
    });
    if (meanwhile === wanted) return;
    const finishing = this.#changeFolder(self, (mode) => folder.chmod('.', folder.info, mode));
    // A host leaves the owner those rights. Having taken the rest of the change, it has not kept the old mode.
    await (hasBegun ? finishing.catch(ignoring('EPERM')) : finishing);
  }

  /** To its end, so that no listing holds one of the host's handles while the subfolders are worked through. */
  async #list(folder: Folder): Promise<Entry[][]> {
    const batches: Entry[][] = [];
    for await (const { entries, problems } of listFolderWithinLimit(folder)) {
      this.#status = Math.max(this.#status, reportLeftOut(problems));
      batches.push(entries);
    }
    return batches;
  }

  async #changeEntry(folder: Folder, { name, stat }: Entry, depth: number): Promise<void> {
    const setByName: SetMode = (mode) => folder.chmod(name, stat, mode);
    if (stat.type === 'directory')
      await (await folder.enter(name, stat)).during((inner) => this.#changeTree(inner, setByName, depth + 1));
    else if (stat.type !== 'symlink') await this.#change({ folder, name, seen: stat }, setByName);
  }

  /** Windows has no modes for folders. Were that a failure, no tree there could be made read-only with success. */
  async #changeFolder(self: Sighting<FileInfo>, setMode: SetMode): Promise<void> {
    await this.#change(self, setMode).catch((error: unknown) => {
      if (!hasCode(error, 'EPERM') || error.reason?.kind !== 'mode-kept' || !error.reason.isWindows) throw error;
      this.#haveFoldersKeptModes = true;
    });
  }

  async #change(entry: Sighting<FileInfo>, setMode: SetMode): Promise<void> {
    const { folder, seen } = entry;
    const wanted = applied(this.#order.change, seen);
    const after = surelyHas(seen, wanted, folder.capabilities) ? seen : await setMode(wanted);
    this.#judge(formatSlot(entry), seen, after, folder.capabilities);
  }

  /** Whoever takes a right away must not be left believing that it worked. */
  #judge(path: string, before: FileInfo, after: FileInfo, { makesModesUp }: Capabilities): void {
    const { change, withoutUmask = change } = this.#order;
    const [wanted, meant] = [applied(change, before), applied(withoutUmask, before)];
    const kept = realMode(after) & PERMISSION_BITS;
    if (makesModesUp && kept & ~wanted & READ_BITS && !this.#hasWarned) {
      this.#hasWarned = true;
      note(`${path} has the mode ${octal(kept)}: Windows stores only whether a file is read-only.`);
    }
    if (wanted & ~meant && !makesModesUp) {
      const cause = `Because of the umask it is now ${octal(wanted)}, not ${octal(meant)}.`;
      const reason = stated(cause, 'Say whose right it is, as in a-w.');
      this.#fail(new FsError('EINVAL', { operation: 'change all of the mode of', path, reason }));
    }
  }

  /** Goes on after a failure, unless all that follows would fail too. */
  async #noting(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (isHostAway(error) || hasCode(error, 'EROFS', 'ECANCELED')) throw error;
      this.#fail(error);
    }
  }

  #fail(error: unknown): void {
    this.#status = EXIT.failure;
    if (this.#problems.push(explain(error)) === PROBLEMS_PER_REPORT) reportProblems(this.#problems.splice(0));
  }
}

export const chmod = (workspace: Workspace, texts: string[], order: ChmodOrder): Promise<number> =>
  eachOperand(workspace, texts, (operand) => new Chmod(order).run(operand));
