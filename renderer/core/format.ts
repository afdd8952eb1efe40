const SIZE_UNITS = ['KiB', 'MiB', 'GiB', 'TiB', 'PiB'];

/** Making a formatter loads locale data, which start-up should not wait for more than once. */
function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

const whole = once(() => new Intl.NumberFormat());
const oneDecimal = once(() => new Intl.NumberFormat(undefined, { minimumFractionDigits: 1, maximumFractionDigits: 1 }));
const dayOnly = once(() => new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' }));
const dayInDigits = once(
  () => new Intl.DateTimeFormat(undefined, { year: '2-digit', month: '2-digit', day: '2-digit' }),
);
const timeOnly = once(() => new Intl.DateTimeFormat(undefined, { timeStyle: 'short' }));
const dayAndTime = once(() => new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' }));

/** Those that nearly every listing needs. */
export function prepareFirstFormats(): void {
  for (const make of [whole, dayOnly]) make();
}

/** Makes the rest of them at leisure, or the first row to need one would hold up a frame. */
export function prepareFormats(): void {
  for (const make of [oneDecimal, dayInDigits, timeOnly, dayAndTime]) requestIdleCallback(() => make().format(0));
}

export const formatNumber = (value: number): string => whole().format(value);

/** `1 file`, `1,200 files` */
export const formatCount = (count: number, one: string, many = `${one}s`): string =>
  `${formatNumber(count)} ${count === 1 ? one : many}`;

/** `512 B`, `1.5 MiB`, `240 GiB` */
export function formatSize(bytes: number): string {
  if (Math.round(bytes) < 1024) return `${Math.round(bytes)} B`;
  let [value, unit] = [bytes / 1024, 0];
  for (; Math.round(value) >= 1024 && unit < SIZE_UNITS.length - 1; unit++) value /= 1024;
  return `${value < 99.95 ? oneDecimal().format(value) : formatNumber(Math.round(value))} ${SIZE_UNITS[unit] ?? ''}`;
}

/** `8 s`, `3 min`, `1 h 20 min` */
export function formatDuration(durationMs: number): string {
  const seconds = Math.ceil(durationMs / 1000);
  if (seconds < 60) return `${seconds} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** A host may report any time at all, and Date refuses the far ones. */
const isDate = (timeMs: number): boolean => !Number.isNaN(new Date(timeMs).getTime());

/** The day and the time to the second. */
export const formatTime = (timeMs: number): string => (isDate(timeMs) ? dayAndTime().format(timeMs) : 'Unknown');

/** For a column: the time if it is today, otherwise the day. A narrow column has it in digits, and a wide one both. */
export function formatShortTime(timeMs: number, style: 'digits' | 'day' | 'day-and-time' = 'day'): string {
  if (!isDate(timeMs)) return 'Unknown';
  if (style === 'day-and-time') return `${dayOnly().format(timeMs)}, ${timeOnly().format(timeMs)}`;
  const isToday = new Date(timeMs).toDateString() === new Date().toDateString();
  return (isToday ? timeOnly() : style === 'digits' ? dayInDigits() : dayOnly()).format(timeMs);
}

/** `rwxr-sr-x` */
export function formatMode(mode: number): string {
  const triple = (shift: number, specialBit: number, special: string): string => {
    const bits = mode >> shift;
    const execute = mode & specialBit ? (bits & 1 ? special : special.toUpperCase()) : bits & 1 ? 'x' : '-';
    return `${bits & 4 ? 'r' : '-'}${bits & 2 ? 'w' : '-'}${execute}`;
  };
  return triple(6, 0o4000, 's') + triple(3, 0o2000, 's') + triple(0, 0o1000, 't');
}

/** Makes control characters and direction overrides visible, so that no name passes for another. */
export const formatName = (name: string): string =>
  name.replaceAll('\n', '↵').replaceAll(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
