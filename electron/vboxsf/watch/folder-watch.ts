// Turns the looks at a folder into events, for a listener that already knows of the changes that it makes itself.
//
// Invariant: `#told` is the folder as the listener believes it to be. Events and its own changes both bring that up to
// date, so a change is told once. A name that it changes during a look is left to the next.
import { PERMISSION_BITS } from '../attributes';
import { FileSystem } from '../file-system';
import type { Superblock } from '../superblock';
import { NEVER, type Inode } from '../tree/inode';
import type { Change, DirEntry, Stat } from '../types';
import { baselineByTime, type Baseline, type Guess } from './baseline';
import { changesOf, eventsOfNames, hasCoarseTimes, isSameEntry, type FolderEvent, type Sight } from './differences';
import type { Follower, Look, Outcome } from './looker';

/** Longer than one step of the coarsest clock. */
const REPEAT_AFTER_MS = 2100;
/** How long after a change a host program may still be writing the file. */
const DOUBT_FOR_MS = 30_000;

interface Told extends Sight {
  /** When a look found its contents changed. */
  changedAtMs?: number;
  /** When to tell of an edit although no look shows one: coarse times or a write of the guest's may hide it. */
  repeatAtMs?: number;
  /** Whether the guest had it open for writing when the latest look began. Kept only while it is rough. */
  hadWriter?: boolean;
  /** In a new folder: some listeners may have seen it, but it has yet to be told as made. */
  isUnheard?: boolean;
}

/** The host could not examine it, as in a folder that it may list but not enter. */
const isBlank = ({ mtimeNs, hostMode }: Stat): boolean => mtimeNs === 0n && (hostMode & PERMISSION_BITS) === 0;

export class FolderWatch implements Follower {
  names: Set<string> | undefined = new Set();
  readonly #sb: Superblock;
  readonly #onEvents: (events: FolderEvent[]) => Promise<void>;
  readonly #told = new Map<string, Told>();
  /** The names that the listener has changed since the latest look began, and how. */
  readonly #ownChanges = new Map<string, Change['kind']>();
  /** Set until a listing has completed `#told`. */
  #guess: Guess | undefined;
  /** Grows when other names are watched, which makes a look in progress worthless. */
  #scope = 0;
  #telling: Promise<void> | undefined;

  /** There is no further look until `onEvents` has finished. It must not reject. */
  constructor(
    sb: Superblock,
    readonly ino: number,
    onEvents: (events: FolderEvent[]) => Promise<void>,
  ) {
    this.#sb = sb;
    this.#onEvents = onEvents;
  }

  watchAll(baseline: Baseline): void {
    this.names = undefined;
    this.#scope++;
    if (baseline.kind === 'by-time') {
      const names = [...(this.#inode?.children?.values() ?? [])].map(({ name }) => name);
      this.#guess = { sinceNs: baseline.sinceNs, cached: new Map(names.map((name) => [name, this.#cached(name)])) };
      return;
    }
    const isUnheard = baseline.kind === 'new';
    this.#guess = undefined;
    if (!isUnheard) this.#told.clear();
    for (const { name, stat } of [...this.#toldEntries(), ...baseline.entries])
      this.#told.set(name, { stat, isRough: false, isUnheard });
    for (const name of baseline.changedSince) this.#tell(name, this.#cached(name));
  }

  /** Each name comes with the inode that the listener takes it to have. */
  watchOnly(entries: Map<string, number>): void {
    const watched = this.names;
    this.names = new Set(entries.keys());
    if (!watched || [...watched].some((name) => !entries.has(name))) this.#scope++;
    for (const name of this.#told.keys()) if (!entries.has(name)) this.#told.delete(name);
    for (const [name, ino] of entries) {
      if (watched ? watched.has(name) : !this.#guess || this.#told.has(name)) continue;
      const inode = this.#sb.names.byNumber(ino);
      this.#tell(name, inode && this.#sightOf(inode));
      this.#scope++;
    }
    this.#guess = undefined;
  }

  /** To be called once the cache shows the change. */
  noteOwnChange(name: string, kind: Change['kind']): void {
    if (this.names?.has(name) === false) return;
    if (this.#ownChanges.get(name) !== 'name') this.#ownChanges.set(name, kind);
    this.#guess?.cached.delete(name);
    const [told, now] = [this.#told.get(name), this.#cached(name)];
    const isKnown = told && !told.isUnheard && now && this.#isSameEntry(told.stat, now.stat);
    // The listener has yet to hear that the host made or replaced it.
    if (kind !== 'name' && !isKnown && !this.#guess) return;
    // A new mode says nothing of an edit that came before it.
    if (kind === 'attributes' && told && now) now.stat.sizeBytes = told.stat.sizeBytes;
    const repeatAtMs = kind === 'name' ? undefined : told?.repeatAtMs;
    this.#tell(name, now && { stat: now.stat, isRough: true, repeatAtMs });
    if (now && now.stat.type !== 'directory') queueMicrotask(() => void this.#settle(name));
  }

  /** The engine has come upon an edit that is not the listener's, perhaps between two looks. */
  noteOtherEdit(name: string): void {
    const [told, now] = [this.#told.get(name), this.#cached(name)];
    if (told && now?.stat.ino === told.stat.ino && changesOf(told, now.stat).includes('modified')) told.repeatAtMs = 0;
  }

  /** The host may stamp a file once more when it is closed. */
  noteOwnClose(name: string): void {
    if (!this.#told.get(name)?.isRough) return;
    if (!this.#ownChanges.has(name)) this.#ownChanges.set(name, 'data');
    void this.#settle(name);
  }

  /** What the listener believes to have a name. */
  inoOf(name: string): number | undefined {
    return this.#told.get(name)?.stat.ino;
  }

  /** Whether the listener has given a name to something else, or taken it, since the events that it is being told. */
  isOvertaken(name: string): boolean {
    return this.#ownChanges.get(name) === 'name';
  }

  /** For a folder that is known to be gone: the entries of whose removal the listener has not been told. */
  async takeEntries(): Promise<DirEntry[]> {
    while (this.#telling) await this.#telling;
    const entries = this.#toldEntries();
    this.#told.clear();
    return entries;
  }

  doubts(name: string): boolean {
    return this.#sb.resources.clock.nowMs() - (this.#told.get(name)?.changedAtMs ?? NEVER) < DOUBT_FOR_MS;
  }

  begin(): Look | undefined {
    if (this.#telling) return undefined;
    this.#ownChanges.clear();
    for (const told of this.#told.values()) if (told.isRough) told.hadWriter = this.#hasWriter(told.stat.ino);
    const [found, scope] = [new Map<string, Stat>(), this.#scope];
    return {
      take: (entries) => {
        for (const { name, stat } of entries) if (this.names?.has(name) !== false) found.set(name, stat);
      },
      end: (outcome) => {
        if (outcome.kind === 'failed' || scope !== this.#scope) return false;
        // Counted as a change, which brings the next look soon.
        if (!this.#completeBaseline(found)) return true;
        const events = this.#compare(found, outcome);
        if (events.length === 0) return false;
        this.#telling = this.#onEvents(events).finally(() => (this.#telling = undefined));
        return true;
      },
    };
  }

  get #inode(): Inode | undefined {
    return this.#sb.names.byNumber(this.ino);
  }

  #toldEntries(): DirEntry[] {
    return [...this.#told].map(([name, { stat }]) => ({ name, stat }));
  }

  /** Says whether the listing has sufficed. */
  #completeBaseline(found: Map<string, Stat>): boolean {
    if (!this.#guess) return true;
    const sights = baselineByTime(this.#guess, found, this.#inode && this.#sb.stat(this.#inode));
    if (!sights) return false;
    for (const [name, sight] of sights)
      if (!this.#told.has(name) && !this.#ownChanges.has(name)) this.#told.set(name, sight);
    this.#guess = undefined;
    return true;
  }

  #compare(found: Map<string, Stat>, outcome: Outcome): FolderEvent[] {
    const [left, arrived] = [new Map<string, Stat>(), new Map<string, Stat>()];
    const edits: FolderEvent[] = [];
    for (const [name, { stat }] of this.#told) {
      const isAbsent = !found.has(name) && (outcome.kind !== 'part' || outcome.asked.has(name));
      if (isAbsent && !this.#isInFlux(name)) left.set(name, stat);
    }
    for (const [name, stat] of found) {
      const known = this.#told.get(name);
      const told = known?.isUnheard ? undefined : known;
      const changes = told && this.#isSameEntry(told.stat, stat) ? this.#changesOf(told, stat) : undefined;
      if (changes?.length === 0 && !told?.isRough && told?.stat.ino === stat.ino) continue;
      if (isBlank(stat) || this.#isInFlux(name, stat.ino)) continue;
      if (told && changes) edits.push(...this.#noteChanges(name, told, stat, changes));
      else arrived.set(name, stat);
      if (told && !changes) left.set(name, told.stat);
    }
    for (const name of left.keys()) this.#told.delete(name);
    for (const [name, stat] of arrived) this.#told.set(name, this.#justChanged(stat));
    return [...eventsOfNames(left, arrived), ...edits];
  }

  #changesOf(told: Told, stat: Stat): ReturnType<typeof changesOf> {
    const changes = changesOf(told, stat);
    const isRepeatDue = told.repeatAtMs !== undefined && this.#sb.resources.clock.nowMs() >= told.repeatAtMs;
    return isRepeatDue && !changes.includes('modified') ? ['modified', ...changes] : changes;
  }

  #noteChanges(name: string, told: Told, stat: Stat, changes: ReturnType<typeof changesOf>): FolderEvent[] {
    const isRough = told.isRough && (told.hadWriter !== false || this.#hasWriter(stat.ino));
    const isRepeat = changes.includes('modified') && !changesOf(told, stat).includes('modified');
    if (isRepeat) this.#sb.names.byNumber(stat.ino)?.data?.dropPages();
    const history = isRepeat ? {} : changes.includes('modified') ? this.#justChanged(stat) : told;
    this.#told.set(name, { ...history, stat, isRough });
    return changes.map((kind) => ({ kind, name, stat }));
  }

  #justChanged(stat: Stat): Told {
    const changedAtMs = this.#sb.resources.clock.nowMs();
    const repeatAtMs = hasCoarseTimes(stat) ? changedAtMs + REPEAT_AFTER_MS : undefined;
    return { stat, isRough: false, changedAtMs, repeatAtMs };
  }

  /** Asks for the times that a change of the listener's has left, so that the very next edit on the host is noticed. */
  async #settle(name: string): Promise<void> {
    const told = this.#told.get(name);
    if (!told || this.#hasWriter(told.stat.ino)) return;
    const fresh = new FileSystem(this.#sb, { credentials: { uid: 0, gids: [] }, maxAgeMs: 0, confirmsStart: true });
    const stat = await fresh.lstat({ ino: this.ino, path: name }).catch(() => undefined);
    if (!stat || this.#told.get(name) !== told || this.#hasWriter(stat.ino)) return;
    if (stat.ino === told.stat.ino && changesOf(told, stat).length === 0)
      this.#told.set(name, { ...told, stat, isRough: false });
  }

  /** Whether the guest has changed the entry during the look, or is changing it now. */
  #isInFlux(name: string, ino?: number): boolean {
    const [directory, { nameLocks, openFiles }] = [this.#inode, this.#sb];
    if (this.#ownChanges.has(name) || (directory && nameLocks.isLocked({ directory, name }))) return true;
    if (ino === undefined || !this.#hasWriter(ino)) return false;
    return [...openFiles].some((file) => file.opened.ino === ino && file.isChanging);
  }

  #hasWriter(ino: number): boolean {
    const inode = this.#sb.names.byNumber(ino);
    return inode !== undefined && this.#sb.handles.writerOf(inode) !== undefined;
  }

  #isSameEntry(before: Stat, now: Stat): boolean {
    return isSameEntry(before, now, (ino) => this.#sb.names.byNumber(ino) !== undefined);
  }

  #cached(name: string): Sight | undefined {
    const directory = this.#inode;
    const inode = directory && this.#sb.names.peek({ directory, name })?.inode;
    return inode && !inode.doomed ? this.#sightOf(inode) : undefined;
  }

  #sightOf(inode: Inode): Sight {
    const stat = this.#sb.junctions.entryOf(inode, this.#sb.stat(inode));
    return { stat, isRough: inode.learntAtMs === NEVER || this.#hasWriter(inode.ino) };
  }

  #tell(name: string, sight: Told | undefined): void {
    if (sight) this.#told.set(name, sight);
    else this.#told.delete(name);
  }
}
