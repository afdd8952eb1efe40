/** Monotonic time. The guest's wall clock drifts and jumps, so no ttl or deadline may depend on it. */
export interface Clock {
  nowMs(): number;
  /** Returns a function that cancels. The timer does not keep the process alive. */
  after(delayMs: number, action: () => void): () => void;
  sleep(delayMs: number): Promise<void>;
}

export const systemClock: Clock = {
  nowMs: () => performance.now(),
  after(delayMs, action) {
    const timer = setTimeout(action, delayMs).unref();
    return () => clearTimeout(timer);
  },
  sleep: (delayMs) => new Promise((resolve) => setTimeout(resolve, delayMs)),
};
