// Shares as other programs see them, from the window's side. The window serves no mount: a process without a window
// does, so that quitting breaks no program.
//
// Glossary
//   connected   A share that the window's own engine has open.
//   mounted     A share that is in a folder of the guest, through FUSE.
//   service     `gangway mount --all`, one for each host. A plain `gangway mount` is used too, but mounts nothing more.
//   on demand   Mounted because a file left the window. It stays until logout, or until the user unmounts it.
//   at login    Mounted by the share's switch, which stores `fuse` and `mountAtStart`.
//
// control/ is the socket between the two sides, serving/ the other side, and desktop/ what the switch tells the desktop.
import { systemClock } from '../../base/clock';
import { hasCode, toFsError, type FsError } from '../../base/errors';
import { KeyedMutex } from '../../base/mutex';
import { Fusermount } from '../../fuse/fusermount';
import { realPoint } from '../../fuse/mount-point';
import { mountsAtLogin } from '../../settings/settings';
import { isSameShare, shareKey } from '../../settings/share-names';
import type { Mount } from '../../vboxsf/mount';
import { nameCodec } from '../../vboxsf/options/name-codec';
import type { Location } from '../../volumes/location';
import type { Workspace } from '../workspace';
import { fromFailure } from './control/protocol';
import { Desktop } from './desktop/desktop';
import { FoundMounts } from './found-mounts';
import { pathIn, type FoundMount } from './neighbourhood';
import { expandPoint, pointOf, pointsOnDemand } from './points';
import { ServiceLink } from './service-link';

/** After a share could not be mounted on demand, its files get no path for this long without another try. */
const RETRY_MS = 5000;

const hasFuse = (): Promise<boolean> => Fusermount.find().then(Boolean, () => false);

export class Mounting {
  readonly found: FoundMounts;
  readonly #workspace: Workspace;
  readonly #service: ServiceLink;
  readonly #desktop: Desktop;
  readonly #turns = new KeyedMutex();
  readonly #refusals = new Map<string, { atMs: number; message: string | undefined }>();
  /** The shares whose settings have been acted on since they were connected. */
  readonly #resumed = new WeakSet<Mount>();
  #isClosed = false;

  /** `command` starts this Gangway's command line. */
  constructor(workspace: Workspace, command: string[]) {
    const { onNotice } = workspace.setup;
    const revive = () => void (this.#isClosed || this.#service.reviveIfCrashed().catch(onNotice));
    this.#workspace = workspace;
    this.found = new FoundMounts(workspace, revive);
    this.#service = new ServiceLink(workspace, this.found.processes, command);
    this.#desktop = new Desktop(workspace, this.#service.words);
    void this.found.ready.then(revive);
    workspace.mounts.onChange((share) => void this.#inTurn(share, () => this.#resume(share)).catch(onNotice));
  }

  /**
   * The path by which other programs reach a location, with all that the window has written to it. A share is mounted
   * if need be. Undefined where it cannot be, and for a name that its mount does not spell as UTF-8 does.
   */
  async pathForOthers({ share, path }: Location): Promise<string | undefined> {
    if (share === null) return path;
    const { mount } = await this.#workspace.mounts.volume(share);
    if (this.found.of(share).length === 0) await this.#inTurn(share, () => this.#mountOnDemand(share));
    await this.found.catchUp(mount);
    // Node hands a path to another program as UTF-8, which under another `nls` may be another name.
    const spellsAlike = ({ nls }: FoundMount) =>
      nls === 'utf8' || nameCodec(nls).encode(path)?.equals(Buffer.from(path));
    const fit = this.found.of(share).filter((found) => spellsAlike(found) && (found.readOnly || !mount.readOnly));
    const best = fit.find(({ readOnly }) => readOnly === mount.readOnly) ?? fit[0];
    return best && pathIn(best.point, path);
  }

  /** Does the slow part of a first `pathForOthers`, and mounts nothing yet. Trouble is left for that call to report. */
  async warm(share: string): Promise<void> {
    await this.found.ready;
    if (this.found.of(share).length === 0 && (await hasFuse())) await this.#service.start().catch(() => undefined);
  }

  /** Why the share is not mounted as its settings say. */
  problemOf(share: string): FsError | undefined {
    const { running } = this.#service;
    // Its folder may be taken by the very mount that is in use.
    if (this.found.of(share).some(({ process }) => process !== running)) return undefined;
    const problem = running?.state?.problems.find((one) => isSameShare(one.share, share));
    return problem && fromFailure(problem.failure);
  }

  /** Mounts the share now and at every login, or moves its mount. The choice is stored only if that works. */
  turnOn(share: string, typedPoint: string): Promise<void> {
    return this.#inTurn(share, async () => {
      const mountPoint = expandPoint(typedPoint);
      await Fusermount.find();
      await this.#mount(share, mountPoint);
      await this.#workspace.settings.updateShare(share, { fuse: true, mountAtStart: true, mountPoint });
      await this.#desktop.follow();
    });
  }

  /** Takes away every mount of the share, now and at login. EBUSY while a program uses one. */
  turnOff(share: string): Promise<void> {
    return this.#inTurn(share, async () => {
      const { settings } = this.#workspace;
      const processes = new Set([...this.found.of(share).map(({ process }) => process), this.#service.running]);
      for (const process of processes) if (process?.state) await process.ask({ type: 'unmount', share });
      const stored = await settings.share(share);
      if (!stored.fuse) return;
      await settings.updateShare(share, { fuse: false, mountAtStart: false });
      await this.#desktop.follow();
    });
  }

  /** The mounts stay. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#turns.idle();
    await Promise.all(this.#workspace.mounts.all().map(({ mount }) => this.found.catchUp(mount)));
    this.found.processes.close();
  }

  #inTurn(share: string, change: () => Promise<void>): Promise<void> {
    return this.#turns.run(shareKey(share), () => this.found.ready.then(change));
  }

  async #mount(share: string, point: string, ...moreOptions: string[]): Promise<void> {
    const real = await realPoint(point);
    if (this.found.of(share).some((found) => found.point === real && found.process !== this.#service.running)) return;
    const options = [this.#workspace.setup.options ?? '', ...moreOptions];
    await this.#service.ask({ type: 'mount', share, point, options });
  }

  /** Acts on the settings when the window connects to a share. */
  async #resume(share: string): Promise<void> {
    const mount = this.#workspace.mounts.get(share)?.mount;
    if (!mount || this.#resumed.has(mount) || this.#isClosed) return;
    this.#resumed.add(mount);
    const stored = await this.#workspace.settings.share(share);
    if (!stored.fuse) return;
    await Fusermount.find();
    if (mountsAtLogin(stored)) await this.#desktop.mend().catch(this.#workspace.setup.onNotice);
    if (this.found.of(share).some(({ process }) => process === this.#service.running)) return;
    await this.#mount(share, expandPoint(pointOf(share, stored)));
  }

  async #mountOnDemand(share: string): Promise<void> {
    const last = this.#refusals.get(shareKey(share));
    if (this.found.of(share).length > 0 || (last && systemClock.nowMs() - last.atMs < RETRY_MS)) return;
    const refusal = (await hasFuse()) ? await this.#mountAnywhere(share) : 'no-fuse';
    if (refusal === undefined) return void this.#refusals.delete(shareKey(share));
    const message = refusal === 'no-fuse' ? undefined : refusal.message;
    this.#refusals.set(shareKey(share), { atMs: systemClock.nowMs(), message });
    if (refusal !== 'no-fuse' && message !== last?.message) this.#workspace.setup.onNotice(refusal);
  }

  /** Gives the first refusal, if every folder met one. */
  async #mountAnywhere(share: string): Promise<FsError | undefined> {
    let first: FsError | undefined;
    for (const point of pointsOnDemand(share, await this.#workspace.settings.share(share))) {
      try {
        // The programs of a desktop take names for UTF-8.
        await this.#mount(share, expandPoint(point), 'nls=utf8');
        return undefined;
      } catch (error) {
        if (hasCode(error, 'ENOTCONN', 'ENODEV')) throw error;
        // The service may have been mounting it by itself.
        if (this.found.of(share).length > 0) return undefined;
        first ??= toFsError(error, { operation: 'mount', path: `${share}:` });
        if (hasCode(error, 'ESRCH', 'ETIMEDOUT', 'EPROTO', 'ECONNRESET')) break;
      }
    }
    return first;
  }
}
