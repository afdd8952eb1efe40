import type { Explanation } from '../base/explain';
import type { Log } from '../base/log';
import { RemoteError } from './contract/core/wire';
import { explainWhole } from './server';

const MAX_UNHEARD = 20;

/** Failures that belong to no request. They wait here while there is no page to show them. */
export class Notices {
  readonly #log: Log;
  readonly #unheard: Explanation[] = [];
  #listener: ((notice: Explanation) => void) | undefined;

  constructor(log: Log) {
    this.#log = log;
  }

  readonly raise = (error: unknown): void => {
    // The main thread has logged its own.
    if (!(error instanceof RemoteError)) this.#log.error(error);
    if (this.#listener) this.#listener(explainWhole(error));
    else if (this.#unheard.length < MAX_UNHEARD) this.#unheard.push(explainWhole(error));
  };

  listen(listener: (notice: Explanation) => void): () => void {
    this.#listener = listener;
    for (const notice of this.#unheard.splice(0)) listener(notice);
    return () => {
      if (this.#listener === listener) this.#listener = undefined;
    };
  }
}
