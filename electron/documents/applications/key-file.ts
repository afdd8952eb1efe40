// The format of desktop entries and of the lists that associate them with types.
import { textOrNothing } from './search-paths';

export type Group = Partial<Record<string, string>>;

const ESCAPES: Group = { s: ' ', n: '\n', t: '\t', r: '\r', '\\': '\\' };

/** Gives each group's keys by its name. */
export async function readKeyFile(path: string): Promise<Partial<Record<string, Group>>> {
  const groups = new Map<string, Map<string, string>>();
  let group: Map<string, string> | undefined;
  for (const line of (await textOrNothing(path)).split('\n')) {
    const [, name, key, value = ''] = /^(?:\[(.*)\]$|([^#=\s]+)\s*=\s*(.*))/.exec(line.trim()) ?? [];
    if (name !== undefined) groups.set(name, (group = groups.get(name) ?? new Map<string, string>()));
    else if (key) group?.set(key, unescaped(value));
  }
  return Object.fromEntries([...groups].map(([name, keys]) => [name, Object.fromEntries(keys)]));
}

const unescaped = (value: string): string => value.replace(/\\(.)/g, (whole, code: string) => ESCAPES[code] ?? whole);

export const listOf = (value: string | undefined): string[] => value?.split(';').filter(Boolean) ?? [];
