import { constants } from 'node:fs';
import type { FileInfo, FileType } from '../../volumes/volume';

const TYPE_LETTER: Record<FileType, string> = { file: '-', directory: 'd', symlink: 'l', other: '?' };
const { S_IFBLK, S_IFCHR, S_IFIFO, S_IFMT, S_IFSOCK } = constants;
const OTHER_LETTER: Record<number, string> = { [S_IFIFO]: 'p', [S_IFSOCK]: 's', [S_IFCHR]: 'c', [S_IFBLK]: 'b' };
const SPECIAL_BITS = [
  { bit: 0o4000, index: 2, letter: 's' },
  { bit: 0o2000, index: 5, letter: 's' },
  { bit: 0o1000, index: 8, letter: 't' },
];

/** `drwxr-xr-x` */
export function formatMode({ type, mode }: Pick<FileInfo, 'type' | 'mode'>): string {
  const letters = Array.from('rwxrwxrwx', (letter, index) => (mode & (0o400 >> index) ? letter : '-'));
  for (const { bit, index, letter } of SPECIAL_BITS) {
    if (mode & bit) letters[index] = letters[index] === 'x' ? letter : letter.toUpperCase();
  }
  return (OTHER_LETTER[mode & S_IFMT] ?? TYPE_LETTER[type]) + letters.join('');
}

export function formatBytes(bytes: number): string {
  const power = Math.min(5, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  if (power === 0) return `${Math.round(bytes)} B`;
  return `${(bytes / 1024 ** power).toFixed(1)} ${'KMGTP'.charAt(power - 1)}iB`;
}

export const toMs = (ns: bigint): number => Number(ns / 1000n) / 1000;

const two = (number: number) => String(number).padStart(2, '0');

/** `2024-05-01 13:07`, in local time. */
export function formatMinute(timeMs: number): string {
  const date = new Date(timeMs);
  const day = `${date.getFullYear()}-${two(date.getMonth() + 1)}-${two(date.getDate())}`;
  return `${day} ${two(date.getHours())}:${two(date.getMinutes())}`;
}

/** `2024-05-01T11:07:30.123456789Z` */
export function formatInstant(ns: bigint): string {
  const fraction = ((ns % 1_000_000_000n) + 1_000_000_000n) % 1_000_000_000n;
  const second = new Date(Number((ns - fraction) / 1_000_000n));
  return second.toISOString().replace('.000', `.${String(fraction).padStart(9, '0')}`);
}

/**
 * Lines up columns. `alignment` has an `l` or an `r` for each column to pad; any after those stay as they are.
 * It goes through `rows` twice.
 */
export function* formatTable(rows: Iterable<string[]>, alignment: string, gap = '  '): Generator<string> {
  let widths = Array.from(alignment, () => 0);
  for (const row of rows) widths = widths.map((width, column) => Math.max(width, row[column]?.length ?? 0));
  const pad = (cell: string, column: number) =>
    alignment[column] === 'r' ? cell.padStart(widths[column] ?? 0) : cell.padEnd(widths[column] ?? 0);
  for (const row of rows) yield row.map(pad).join(gap);
}
