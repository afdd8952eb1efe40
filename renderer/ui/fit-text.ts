// Shortens a name in its middle, since its end tells the version and the type.

/** Whether a text is narrow enough for one line. */
export type Fits = (text: string) => boolean;

const EXTENSION = /(\.tar)?\.[^.\s/]{1,8}$/;
/** After a separator, or before a dot. */
const BREAK = /^(.*[\s_-]|.+(?=\.))/su;
let segmenter: Intl.Segmenter | undefined;

/** As a reader counts them, so that no cut parts an accent from its letter, or splits an emoji. */
function charactersOf(text: string): { length: number; slice: (start: number, end?: number) => string } {
  if (!/\P{ASCII}/u.test(text)) return text;
  const all = Array.from((segmenter ??= new Intl.Segmenter()).segment(text), ({ segment }) => segment);
  return { length: all.length, slice: (start, end) => all.slice(start, end).join('') };
}

/** The greatest count, up to `most`, that passes; 0 if none does. */
function greatest(most: number, passes: (count: number) => boolean): number {
  let [low, high] = [0, most];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (passes(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function fitOneLine(text: string, fits: Fits): string {
  if (fits(text)) return text;
  const characters = charactersOf(text);
  const extensionLength = charactersOf(EXTENSION.exec(text)?.[0] ?? '').length;
  const keeping = (count: number): string => {
    const atEnd = Math.max(count >> 1, Math.min(extensionLength, count - 1));
    return `${characters.slice(0, count - atEnd)}…${characters.slice(characters.length - atEnd)}`;
  };
  return keeping(greatest(characters.length - 1, (count) => fits(keeping(count))));
}

/** As much of the end as fits, after the mark of the cut. */
function fitEnd(text: string, fits: Fits): string {
  if (fits(text)) return text;
  const characters = charactersOf(text);
  const keeping = (count: number): string => `…${characters.slice(characters.length - count)}`;
  return keeping(greatest(characters.length - 1, (count) => fits(keeping(count))));
}

/** The first line ends between words, unless that wastes most of it or makes a cut necessary. */
export function fitTwoLines(text: string, fits: Fits): string {
  if (fits(text)) return text;
  const characters = charactersOf(text);
  const leading = (count: number): string => characters.slice(0, count);
  const full = leading(greatest(characters.length, (count) => fits(leading(count).trimEnd())));
  const words = text.charAt(full.length) === '.' ? full : (BREAK.exec(full)?.[0] ?? full);
  const restFits = (first: string): boolean => fits(text.slice(first.length));
  const first = restFits(words) || (!restFits(full) && words.length > full.length * 0.7) ? words : full;
  return `${first.trimEnd()}\n${fitEnd(text.slice(first.length), fits)}`;
}
