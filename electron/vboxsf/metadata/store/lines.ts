// One line of the log: its length, a checksum and JSON. The length tells a write that was cut short from damage.
import { createHash } from 'node:crypto';

const FRAME = /^(\d+) ([0-9a-f]{8}) /;
const START_OF_FRAME = /^(?:\d+(?: [0-9a-f]{0,8})?)?$/;

const checksum = (bytes: string | Buffer): string => createHash('sha1').update(bytes).digest('hex').slice(0, 8);

export const frame = (json: string): string => `${Buffer.byteLength(json)} ${checksum(json)} ${json}`;

/** A torn line is the start of a write that never ended, and so was never acknowledged. */
export function unframe(line: Buffer): { json: string } | 'torn' | 'damaged' {
  // After a power cut, some file systems show zeros in place of what had not reached the disk.
  let end = line.length;
  while (end > 0 && line[end - 1] === 0) end--;
  const start = line.toString('latin1', 0, Math.min(end, 32));
  const [head, sizeBytes, sum] = FRAME.exec(start) ?? [];
  if (head === undefined) return START_OF_FRAME.test(start) ? 'torn' : 'damaged';
  const json = line.subarray(head.length, end);
  if (checksum(json) === sum) return { json: json.toString() };
  return json.length < Number(sizeBytes) ? 'torn' : 'damaged';
}
