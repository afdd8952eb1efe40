// The names under which one mount writes its links, before they get their own.
import { randomBytes } from 'node:crypto';

const DRAFT_PREFIX = '.gangway-link-';

const newPrefix = (): string => `${DRAFT_PREFIX}${randomBytes(5).toString('hex')}-`;

/** Of any process. */
export const isDraftName = (name: string): boolean => name.startsWith(DRAFT_PREFIX);

export class Drafts {
  #prefix = newPrefix();
  #serial = 0;

  newName(): string {
    return this.#prefix + (this.#serial++).toString(36);
  }

  /** No listing shows these. What another process has left is there for all to see and delete. */
  has(name: string): boolean {
    return name.startsWith(this.#prefix);
  }

  /** For when one may have stayed behind. Hidden, it would keep its folder from being emptied. */
  abandon(): void {
    this.#prefix = newPrefix();
  }
}
