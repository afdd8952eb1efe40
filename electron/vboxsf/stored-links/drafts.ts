// The names under which one mount writes its links, before they get their own.
import { randomBytes } from 'node:crypto';

const newPrefix = (): string => `.gangway-link-${randomBytes(5).toString('hex')}-`;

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
