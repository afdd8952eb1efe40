// Tells a call whose answer is lost from one that is only slow.
//
// A call that completes while the VM is being saved never gets its answer. Time alone cannot show that: a FLUSH of
// gigabytes takes minutes, every call of the VM queues behind it, and giving one up throws its answer away.
// But the host serves calls on one thread, in order. So a call that has waited for a while is followed by a probe, a
// call that does nothing. Once the probe is answered the host has finished the earlier call too, and if that answer
// does not follow, it is lost.
import type { Clock } from '../base/clock';
import { renewedIfEmpty } from '../base/renewed';

/** Time is counted in ticks, so that a stopped process or a suspended guest is not held against the host. */
export const TICK_MS = 1000;
const TICKS_BEFORE_PROBE = 5;
/** Answers arrive in any order, so the probe's may come first. */
const GRACE_TICKS = 10;
/** A probe's own answer can be lost too. */
const PROBE_LIFE_TICKS = 10;
/** The end of patience with a host that answers nothing, not even probes. */
export const LONGEST_WAIT_TICKS = 600;

/** No service has a function 0. Any other status comes from a layer in front of the service, and proves nothing. */
export const PROBE_FUNCTION = 0;
const NOT_IMPLEMENTED = -12;

/** A call on its way. */
export interface Flight<Answer> {
  answer: Promise<Answer>;
  /** Asks that `answer` reject with ETIMEDOUT, which it does once its buffers are free. It may be asked again. */
  abandon: () => void;
}

type SendProbe = (clientId: number) => Flight<{ status: number }>;

interface Watched {
  clientId: number;
  abandon: () => void;
  sentAtTick: number;
  giveUpAtTick: number;
  /** The host has answered a probe that was sent after it. */
  overtaken: boolean;
}

export class Watchdog {
  readonly #clock: Clock;
  readonly #sendProbe: SendProbe;
  #calls = new Set<Watched>();
  #probe: { sentAtTick: number; abandon: () => void } | undefined;
  #tickCount = 0;
  #ticking = false;

  constructor(clock: Clock, sendProbe: SendProbe) {
    this.#clock = clock;
    this.#sendProbe = sendProbe;
  }

  /** For a call that has just been sent. */
  watch<Answer>(clientId: number, { answer, abandon }: Flight<Answer>): Promise<Answer> {
    const sentAtTick = this.#tickCount;
    const call = { clientId, abandon, sentAtTick, giveUpAtTick: sentAtTick + LONGEST_WAIT_TICKS, overtaken: false };
    const forget = () => {
      this.#calls.delete(call);
      this.#calls = renewedIfEmpty(this.#calls);
    };
    this.#calls.add(call);
    answer.then(forget, forget);
    this.#keepTicking();
    return answer;
  }

  #keepTicking(): void {
    if (this.#ticking) return;
    this.#ticking = true;
    this.#clock.after(TICK_MS, () => this.#tick());
  }

  #tick(): void {
    const now = ++this.#tickCount;
    for (const call of this.#calls) if (now >= call.giveUpAtTick) call.abandon();
    if (!this.#probe) this.#probeBehindSlowCalls();
    else if (now >= this.#probe.sentAtTick + PROBE_LIFE_TICKS) this.#probe.abandon();
    this.#ticking = false;
    if (this.#calls.size > 0 || this.#probe) this.#keepTicking();
  }

  #probeBehindSlowCalls(): void {
    const now = this.#tickCount;
    // On the device each call has its own thread, so a younger one may yet reach the host after the probe.
    const slow = [...this.#calls].filter((call) => !call.overtaken && now >= call.sentAtTick + TICKS_BEFORE_PROBE);
    if (!slow[0]) return;
    const { answer, abandon } = this.#sendProbe(slow[0].clientId);
    const conclude = (status?: number) => {
      this.#probe = undefined;
      if (status !== NOT_IMPLEMENTED) return;
      for (const call of slow) Object.assign(call, { overtaken: true, giveUpAtTick: this.#tickCount + GRACE_TICKS });
    };
    this.#probe = { sentAtTick: now, abandon };
    answer.then(
      ({ status }) => conclude(status),
      () => conclude(),
    );
  }
}
