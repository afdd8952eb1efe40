/** One option as it was written: `fmode=644`, `ro`. */
export interface Entry {
  text: string;
  name: string;
  value: string | undefined;
}

/** Splits at commas, except inside double quotes, as mount(8) does. Empty options are dropped. */
export function splitOptions(options: string): Entry[] {
  return (options.match(/(?:"[^"]*"|[^,])+/g) ?? [])
    .map((text) => text.trim())
    .filter((text) => text !== '')
    .map((text) => {
      const equals = text.indexOf('=');
      if (equals < 0) return { text, name: text, value: undefined };
      return { text, name: text.slice(0, equals), value: text.slice(equals + 1) };
    });
}

export const joinOptions = (entries: readonly Entry[]): string => entries.map(({ text }) => text).join(',');
