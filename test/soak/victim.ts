import { AssertionError } from 'node:assert';

/** A process that is killed and started again. */
export class Victim {
  /** Odd while it is down. */
  changes = 1;
  private waiting: (() => void)[] = [];

  constructor(private readonly life: { start(): Promise<unknown>; kill(): Promise<unknown> }) {}

  get isUp(): boolean {
    return this.changes % 2 === 0;
  }

  async up(): Promise<void> {
    if (!this.isUp) await new Promise<void>((resolve) => this.waiting.push(resolve));
  }

  async start(): Promise<void> {
    await this.life.start();
    this.changes++;
    for (const wake of this.waiting.splice(0)) wake();
  }

  async kill(): Promise<void> {
    if (this.isUp) this.changes++;
    await this.life.kill();
  }
}

/**
 * Runs `work` once all that it needs is up, and says whether it ended well. It may fail only if one of those was
 * killed meanwhile, and never by a failed assertion.
 */
export async function attempt(needs: Victim[], work: () => Promise<unknown>): Promise<boolean> {
  while (needs.some(({ isUp }) => !isUp)) await Promise.all(needs.map((victim) => victim.up()));
  const before = needs.map(({ changes }) => changes);
  try {
    await work();
    return true;
  } catch (error) {
    if (error instanceof AssertionError || needs.every(({ changes }, index) => changes === before[index])) throw error;
    return false;
  }
}
