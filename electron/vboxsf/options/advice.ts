// What is worth saying about options that are allowed.
import { isInert } from './catalog';
import { splitOptions } from './entries';
import type { MountOptions } from './types';

const OWNER_READ = 0o400;
const OWNER_SEARCH = 0o100;

/** Options that are kept but change nothing, as they were written. */
export function optionsWithoutEffect(text: string): string[] {
  const entries = splitOptions(text);
  const undoesSync = entries.some(({ name }) => name === 'sync');
  return entries.filter(({ name }) => isInert(name) || (name === 'async' && !undoesSync)).map((entry) => entry.text);
}

export interface Warning {
  field: 'dmode' | 'fmode' | 'dmask' | 'fmask';
  message: string;
}

/** Modes that shut out even the owner, whatever the host's modes are. */
export function optionWarnings(options: MountOptions): Warning[] {
  const lacking = (kind: 'd' | 'f', bit: number, outcome: string): Warning[] => {
    const [mode, mask] = [`${kind}mode`, `${kind}mask`] as const;
    const field = options[mask] & bit ? mask : (options[mode] ?? bit) & bit ? undefined : mode;
    return field ? [{ field, message: `${options.written[field] ?? field} makes ${outcome}.` }] : [];
  };
  return [
    ...lacking('d', OWNER_SEARCH, 'folders that cannot be entered: their owner lacks the execute bit'),
    ...lacking('d', OWNER_READ, 'folders that their owner cannot list'),
    ...lacking('f', OWNER_READ, 'files that their owner cannot read'),
  ];
}
