import { createHash } from 'node:crypto';

/** Bytes that follow from their label, and differ all along so that a piece in the wrong place shows. */
export function bytesOf(label: string, sizeBytes: number): Buffer {
  const pattern = createHash('shake128', { outputLength: Math.min(sizeBytes + 1, 65_537) }).update(label);
  return Buffer.alloc(sizeBytes, pattern.digest());
}

/** Seeded choices. Each user has its own, so that what it does is the same however the others are scheduled. */
export class Dice {
  private rolls = 0;

  constructor(private readonly seed: string) {}

  below(limit: number): number {
    return this.bytes(4).readUInt32LE() % limit;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  shuffled<T>(items: readonly T[]): T[] {
    const rest = [...items];
    return items.map(() => rest.splice(this.below(rest.length), 1)[0]);
  }

  bytes(sizeBytes: number): Buffer {
    return bytesOf(`${this.seed} ${this.rolls++}`, sizeBytes);
  }

  text(maxBytes: number): string {
    return `é ${this.bytes(8 + this.below(maxBytes / 2))
      .toString('hex')
      .replace(/.{72}/g, '$&\n')}`;
  }
}
