/** One call to the host, or one system call on the guest's disk. */
export interface Step {
  side: 'host' | 'guest';
  /** The host's function, or the system call. */
  name: string;
  /**
   * `look` describes the entry at a name and `list` those in a folder; `open` and `use` neither change nor show
   * anything by name. `make` adds a name and `write` alters an object. `replace` is a rename that may destroy.
   */
  effect: 'look' | 'list' | 'open' | 'use' | 'close' | 'flush' | 'make' | 'write' | 'rename' | 'replace' | 'remove';
  /** What it names, or has open. */
  paths: string[];
  /** The same paths with the links among their folders followed, for a step that changes something. */
  landings: string[];
  /** How many round trips to the host have begun. Calls that are in flight together share one. */
  round: number;
  /** By Gangway's own clock. */
  atMs: number;
}

/** What becomes of a step, if it is not simply carried out and answered. */
export type Fate = 'fail' | 'no-room' | 'lose-answer' | 'swallow-answer';

export const isChange = ({ effect }: Pick<Step, 'effect'>) =>
  ['make', 'write', 'rename', 'replace', 'remove'].includes(effect);

export const takesRoom = ({ effect, name }: Step) => effect === 'make' || /^(write|COPY_FILE_PART)$/i.test(name);

export const describeStep = ({ side, name, paths }: Step) => `${side} ${name} ${JSON.stringify(paths).slice(1, -1)}`;
