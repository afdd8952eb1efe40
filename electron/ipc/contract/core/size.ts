// The limit on one request. The asker checks it, so that nothing is copied in vain, and the answerer checks it again.
import { MiB } from '../../../base/units';
import type { Explanation } from './wire';

/** Room for every entry of the largest folder, selected at once, with paths of 100 characters. */
const MAX_REQUEST_BYTES = 256 * MiB;
const BYTES_PER_VALUE = 8;
const MAX_NESTING = 32;

/** What is left of `roomBytes`, counting a byte for each character. It stops looking once that is negative. */
function roomAfter(value: unknown, roomBytes: number, depth: number): number {
  let room = roomBytes - BYTES_PER_VALUE;
  if (typeof value === 'string') return room - value.length;
  if (typeof value !== 'object' || value === null) return room;
  if (ArrayBuffer.isView(value)) return room - value.byteLength;
  if (depth === MAX_NESTING) return -1;
  for (const part of Array.isArray(value) ? value : Object.values(value)) {
    room = roomAfter(part, room, depth + 1);
    if (room < 0) break;
  }
  return room;
}

export const isOversized = (input: unknown): boolean => roomAfter(input, MAX_REQUEST_BYTES, 0) < 0;

export const OVERSIZED: Explanation = {
  code: 'E2BIG',
  operation: 'start',
  summary: 'Could not start.',
  cause: `The text or selection is over the limit of ${MAX_REQUEST_BYTES / MiB} MiB.`,
  remedy: 'Do it in smaller parts.',
};
