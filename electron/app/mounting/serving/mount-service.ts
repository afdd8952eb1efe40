// `gangway mount --all`: keeps mounted each share that is wanted and that the host offers.
//
// A share is wanted at a folder if a window has demanded it there, or else if its settings say so. An unmount by the
// user, from the window or by any other means, stands until the share's settings change or the host adds it anew.
import { isDeepStrictEqual } from 'node:util';
import { systemClock } from '../../../base/clock';
import { toFsError, type FsError } from '../../../base/errors';
import { isUnchanged, type Version } from '../../../base/identity';
import { KeyedMutex } from '../../../base/mutex';
import { sealPoint, unsealPoint } from '../../../fuse/mount-point';
import { mountsAtLogin } from '../../../settings/settings';
import { shareKey } from '../../../settings/share-names';
import type { ShareInfo } from '../../../vboxsf/types';
import type { LostWrite } from '../../lost-writes';
import type { Workspace } from '../../workspace';
import { hostKey } from '../control/host-identity';
import { toFailure, type Answer, type Request } from '../control/protocol';
import { serviceRecord, type Demand, type ServiceRecord } from '../control/service-record';
import { expandPoint, pointOf } from '../points';
import { ControlServer } from './control-server';
import type { Placement } from './served-share';
import { ServedShares } from './served-shares';

/** After a failure, unless the settings change sooner. */
const RETRY_MS = 4000;

interface Wish {
  share: string;
  /** As last read from the settings: the folder if it is to be mounted at login. */
  stored?: { point: string | undefined };
  demand?: Demand | undefined;
  isDismissed: boolean;
  /** The settings or the host's shares have changed since it was last looked at. */
  isOutdated: boolean;
  problem?: FsError | undefined;
  retryAtMs: number;
}

export interface ServiceListeners {
  onMounted: (share: string, point: string) => void;
  onUnmounted: (share: string) => void;
  /** Once for each problem, however often it recurs. */
  onProblem: (problem: FsError) => void;
  onLoss: (lost: LostWrite) => void;
}

const isSameProblem = (a: FsError | undefined, b: FsError | undefined) =>
  isDeepStrictEqual(a && toFailure(a), b && toFailure(b));

/** A stored folder that is not a whole path has been reported. */
const onPoint = (stored: string, act: (directory: string) => Promise<void>): Promise<void> =>
  Promise.resolve(stored)
    .then(expandPoint)
    .then(act, () => undefined);

export class MountService {
  readonly served: ServedShares;
  readonly control: ControlServer;
  readonly #workspace: Workspace;
  readonly #listeners: ServiceListeners;
  readonly #record: ServiceRecord;
  readonly #wishes = new Map<string, Wish>();
  readonly #turns = new KeyedMutex();
  /** Undefined until the host has first answered. While it is away, its mounts stay and wait for it. */
  #offered: Set<string> | undefined;
  #settingsSeen: Version | undefined;
  #settingsProblem: FsError | undefined;
  #isStopped = false;

  constructor(workspace: Workspace, listeners: ServiceListeners) {
    this.#workspace = workspace;
    this.#listeners = listeners;
    this.#record = serviceRecord(workspace);
    const serves = hostKey(workspace.host);
    this.control = new ControlServer({
      describe: () => ({ serves, mounts: this.served.facts(), problems: this.#problems() }),
      answer: (request) => this.#answer(request),
    });
    this.served = new ServedShares(workspace, {
      onChange: this.control.announce,
      onLoss: listeners.onLoss,
      onGone: (share) => void this.#dismiss(Object.assign(this.#wishFor(share), { isOutdated: true })),
      onRecalled: (share) => void (this.#wishFor(share).isOutdated = true),
    });
  }

  /** Whether a share is mounted, or will be once the host offers it or the settings can be read. */
  get hasWork(): boolean {
    const isPending = (wish: Wish) => !wish.stored || this.#isWanted(wish) || this.served.get(wish.share);
    return this.#settingsProblem !== undefined || [...this.#wishes.values()].some(isPending);
  }

  /** Takes up what a process that crashed had mounted on demand. */
  async start(): Promise<void> {
    for (const demand of (await this.#record.read())?.demands ?? []) this.#wishFor(demand.share).demand = demand;
    await this.#saveDemands();
  }

  async hearOfShares(shares: ShareInfo[]): Promise<void> {
    this.#offered = new Set(shares.map(({ name }) => shareKey(name)));
    for (const [key, wish] of this.#wishes) {
      wish.isOutdated = true;
      if (!this.#offered.has(key)) wish.isDismissed = false;
    }
    this.control.announce();
    await this.review();
  }

  /** Starts whatever the settings call for, and does not wait for it: one share must not hold up another. */
  async review(): Promise<void> {
    await this.served.recallMoved();
    await this.#noticeSettings();
    if (this.#settingsProblem || this.#isStopped) return;
    for (const [key, wish] of this.#wishes) {
      if (this.#turns.isLocked(key) || !(wish.isOutdated || systemClock.nowMs() >= wish.retryAtMs)) continue;
      wish.isOutdated = false;
      void this.#turns.run(key, async () => {
        await this.#fulfil(wish).catch((error: unknown) => this.#note(wish, error));
        await this.#sealIfBare(wish);
      });
    }
  }

  /** Nothing is brought back after this. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    await this.#turns.idle();
    // With the folder gone, the record may be that of a process that has taken over.
    if (await this.control.canBeFound()) await this.#record.remove();
  }

  /** For the time until the next login. */
  async sealBareFolders(): Promise<void> {
    for (const wish of this.#wishes.values()) await this.#sealIfBare(wish);
  }

  /** The folder of a switch that is on stays while its share is away, and programs still have paths in it. */
  async #sealIfBare({ share, stored }: Wish): Promise<void> {
    if (stored?.point !== undefined && !this.served.get(share)) await onPoint(stored.point, sealPoint);
  }

  /** It runs every second for hours, so the file is read only if it has changed. */
  async #noticeSettings(): Promise<void> {
    const { settings, local } = this.#workspace;
    const [before, now] = [this.#settingsSeen, await local.stat(settings.path).catch(() => undefined)];
    this.#settingsSeen = now;
    if (before && now && isUnchanged(before, now) && !this.#settingsProblem) return;
    const problem = await settings.shares().then(
      (stored) => stored.filter(mountsAtLogin).forEach(({ name }) => this.#wishFor(name)),
      (error: unknown) => toFsError(error, { operation: 'read the share settings' }),
    );
    if (problem && !isSameProblem(problem, this.#settingsProblem)) this.#listeners.onProblem(problem);
    this.#settingsProblem = problem ?? undefined;
    if (before ?? now) for (const wish of this.#wishes.values()) wish.isOutdated = true;
  }

  async #answer(request: Request): Promise<Answer> {
    if (request.type !== 'mount' && request.type !== 'unmount') return this.served.answer(request);
    const wish = this.#wishFor(request.share);
    await this.#turns.run(shareKey(wish.share), async () => {
      if (request.type === 'unmount') {
        await this.served.unmount(wish.share);
        return this.#dismiss(wish);
      }
      await this.#readSettings(wish);
      const demand = { share: request.share, point: request.point, options: request.options };
      await this.#mount(wish, { directory: demand.point, options: demand.options, makesFolder: true });
      Object.assign(wish, { demand, isDismissed: false });
      this.#offered?.add(shareKey(wish.share));
      await this.#saveDemands();
    });
    return {};
  }

  async #fulfil(wish: Wish): Promise<void> {
    const isFirstTime = wish.stored === undefined;
    await this.#readSettings(wish);
    if (this.#isStopped) return;
    const point = wish.demand?.point ?? wish.stored?.point;
    // What a crash has left must go even if the host is away, or no longer offers the share.
    if (isFirstTime && point !== undefined) await this.served.clearAfterCrash(expandPoint(point));
    if (point !== undefined && this.#isWanted(wish) && (this.#offered?.has(shareKey(wish.share)) ?? false))
      return this.#mount(wish, {
        directory: expandPoint(point),
        options: wish.demand?.options ?? [],
        makesFolder: true,
      });
    if (this.served.get(wish.share) && (this.#offered || !this.#isWanted(wish))) {
      await this.served.unmount(wish.share);
      this.#listeners.onUnmounted(wish.share);
    }
    this.#note(wish, undefined);
  }

  async #mount(wish: Wish, placement: Placement): Promise<void> {
    const before = this.served.get(wish.share)?.fuse.point;
    this.#note(wish, await this.served.mount(wish.share, placement));
    const fuse = this.served.get(wish.share)?.fuse;
    if (fuse && fuse.point !== before) this.#listeners.onMounted(fuse.share, fuse.point);
  }

  /** Only in the share's turn, so that older settings never follow newer. A change of folder is the user's last word. */
  async #readSettings(wish: Wish): Promise<void> {
    const settings = await this.#workspace.settings.share(wish.share);
    const before = wish.stored;
    wish.stored = { point: mountsAtLogin(settings) ? pointOf(wish.share, settings) : undefined };
    if (!before || before.point === wish.stored.point) return;
    Object.assign(wish, { demand: undefined, isDismissed: false });
    if (before.point !== undefined) await onPoint(before.point, unsealPoint);
    await this.#saveDemands();
  }

  async #dismiss(wish: Wish): Promise<void> {
    if (this.#isStopped) return;
    Object.assign(wish, { demand: undefined, isDismissed: true });
    this.#note(wish, undefined);
    this.#listeners.onUnmounted(wish.share);
    await this.#saveDemands();
  }

  #isWanted({ demand, stored, isDismissed }: Wish): boolean {
    return !isDismissed && (demand ?? stored?.point) !== undefined;
  }

  #wishFor(share: string): Wish {
    const wish = this.#wishes.get(shareKey(share)) ?? {
      share,
      isDismissed: false,
      isOutdated: true,
      retryAtMs: Infinity,
    };
    this.#wishes.set(shareKey(share), wish);
    return wish;
  }

  #note(wish: Wish, error: unknown): void {
    const problem = error === undefined ? undefined : toFsError(error, { operation: 'mount', path: `${wish.share}:` });
    wish.retryAtMs = problem ? systemClock.nowMs() + RETRY_MS : Infinity;
    if (isSameProblem(problem, wish.problem)) return;
    wish.problem = problem;
    if (problem && !this.#isStopped) this.#listeners.onProblem(problem);
    this.control.announce();
  }

  #problems() {
    return [...this.#wishes.values()].flatMap(({ share, problem }) =>
      problem ? [{ share, failure: toFailure(problem) }] : [],
    );
  }

  /** Never rejects: at worst a crash brings less back. */
  async #saveDemands(): Promise<void> {
    const contents = () => ({
      demands: [...this.#wishes.values()].flatMap(({ demand }) => demand ?? []),
    });
    if (!this.#isStopped) await this.#record.update(contents).catch(this.#listeners.onProblem);
  }
}
