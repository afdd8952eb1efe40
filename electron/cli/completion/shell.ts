import type { Word } from './command-line';
import type { Candidate, PlaceKind } from './expectation';

export interface Completion {
  word: Word;
  /** Each starts with the word's text. They are sorted. */
  candidates: Candidate[];
  /** What the shell is to offer from the guest's disk by its own means. */
  leftToShell: Extract<PlaceKind, 'file' | 'folder'> | undefined;
}

/**
 * A shell's script knows nothing of the commands. It runs `gangway complete -- SHELL BEFORE AFTER [DETAILS]` with the line
 * before and after the cursor, and reads the reply as text.
 */
export interface Shell {
  script: string;
  /** Whether it can offer local paths beside our candidates. */
  addsLocalPaths: boolean;
  reply(completion: Completion, details: string[]): string;
}
