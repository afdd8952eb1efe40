// Carries out replays, one at a time, and tells the replayer's requests from all others.
import { systemClock } from '../../base/clock';
import type { FsError } from '../../base/errors';
import { Mutex } from '../../base/mutex';
import type { Context } from '../operations/context';
import type { Reply, Request } from '../request';
import { harmlessRefusal, Pretence, type Replay } from './pretence';
import { Replayer } from './replayer';

/** A call fails if a program moves a folder on its path at that moment, or if the replayer is killed. */
const MAX_ATTEMPTS = 4;
const RETRY_AFTER_MS = 20;
/** A script that waits for one event after another leaves short gaps between its watches. */
const LINGER_MS = 3000;

/** Where the kernel has the mount. */
export interface MountSite {
  point: string;
  /** The minor number of its device. */
  minor: number;
  /** It goes along when a folder above it is renamed. */
  presentPoint: () => Promise<string>;
}

export class Replays {
  readonly #context: Context;
  readonly #site: MountSite;
  readonly #replayer: Replayer;
  readonly #turns = new Mutex();
  #point: string;
  #current: Pretence | undefined;
  #isWanted = false;
  #cancelStop: (() => void) | undefined;

  constructor(context: Context, site: MountSite, onProblem: (problem: FsError) => void) {
    this.#context = context;
    this.#site = site;
    this.#point = site.point;
    this.#replayer = new Replayer(onProblem);
  }

  /** The replayer runs only while there is a watcher. */
  setWanted(isWanted: boolean): void {
    if (isWanted === this.#isWanted) return;
    this.#isWanted = isWanted;
    this.#cancelStop?.();
    if (isWanted) void this.#replayer.start();
    else this.#cancelStop = systemClock.after(LINGER_MS, () => this.#replayer.stop());
  }

  stop(): void {
    this.setWanted(false);
    this.#replayer.stop();
  }

  isReplay({ caller }: Request): boolean {
    return this.#replayer.isCaller(caller.thread);
  }

  answer(request: Request): Reply {
    if (!this.#current) throw harmlessRefusal();
    return this.#current.answer(request);
  }

  /** Says whether the event was sent. It does not reject. */
  async play(replay: Replay): Promise<boolean> {
    for (let attempt = 0; attempt < MAX_ATTEMPTS && this.#isWanted; attempt++) {
      if (attempt > 0) {
        await systemClock.sleep(RETRY_AFTER_MS * attempt);
        this.#point = await this.#site.presentPoint();
      }
      if (!(await this.#replayer.start())) continue;
      const pretence = await this.#turns.run(() => this.#context.notices.holdBack(() => this.#attempt(replay)));
      if (pretence.hasWorked || !pretence.order) return pretence.hasWorked;
    }
    return false;
  }

  /** The replayer holds nothing of the mount while `work` runs. */
  whileIdle<T>(work: () => Promise<T>): Promise<T> {
    return this.#turns.run(work);
  }

  async #attempt(replay: Replay): Promise<Pretence> {
    const pretence = (this.#current = new Pretence(this.#context, this.#point, replay));
    if (pretence.order) await this.#replayer.carryOut(pretence.order);
    this.#current = undefined;
    return pretence;
  }
}
