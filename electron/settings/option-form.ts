// An option string seen as the fields of a form. The string is the truth: an edit changes only its own option there,
// so order, spelling and options that the form does not show all survive.
import { optionsWithoutEffect, optionWarnings } from '../vboxsf/options/advice';
import { joinOptions, splitOptions, type Entry } from '../vboxsf/options/entries';
import { readMountOptions } from '../vboxsf/options/parse';
import type { MountOptions } from '../vboxsf/options/types';

/** The options that set each field. A new value is written under the first. */
const SPELLINGS = {
  uid: ['uid'],
  gid: ['gid'],
  dmode: ['dmode'],
  fmode: ['fmode'],
  dmask: ['dmask', 'umask'],
  fmask: ['fmask', 'umask'],
  ttl: ['ttl'],
  dcachettl: ['dcachettl'],
  inodettl: ['inodettl'],
  nls: ['nls', 'iocharset'],
  cache: ['cache'],
  maxiopages: ['maxiopages'],
  dirbuf: ['dirbuf'],
  ro: ['ro', 'rw'],
  sync: ['sync', 'async'],
  noexec: ['noexec', 'exec'],
  follow_symlinks: ['follow_symlinks'],
  nowatch: ['nowatch', 'watch'],
  mfsymlinks: ['mfsymlinks', 'nomfsymlinks'],
  metadata: ['metadata', 'nometadata'],
} as const;

export type Field = keyof typeof SPELLINGS;
export const FIELDS = Object.keys(SPELLINGS) as Field[];

/** Text for an option that takes a value, a boolean for a flag. Empty text and false remove the option. */
export type FieldChanges = Partial<Record<Field, string | boolean>>;

export interface Remark {
  /** Where to show it. Empty for the string as a whole. */
  fields: Field[];
  message: string;
}

export interface OptionForm {
  text: string;
  /** Each field's value as it was written; empty for a flag and for what is left to its default. */
  values: Record<Field, string>;
  /** What the sound options add up to. */
  options: MountOptions;
  errors: Remark[];
  warnings: Remark[];
  withoutEffect: string[];
}

const sets = (field: Field, { name }: Entry) => (SPELLINGS[field] as readonly string[]).includes(name);

export function readForm(text: string): OptionForm {
  const { options, problems } = readMountOptions(text);
  const entries = splitOptions(text);
  const valueOf = (field: Field) => entries.findLast((entry) => sets(field, entry))?.value?.replaceAll('"', '') ?? '';
  return {
    text,
    values: Object.fromEntries(FIELDS.map((field) => [field, valueOf(field)])) as Record<Field, string>,
    options,
    errors: problems.map(({ entry, cause, remedy }) => ({
      fields: FIELDS.filter((field) => entry && sets(field, entry)),
      message: `${cause} ${remedy}`,
    })),
    warnings: optionWarnings(options).map(({ field, message }) => ({ fields: [field], message })),
    withoutEffect: optionsWithoutEffect(text),
  };
}

function write(name: string, value: string | boolean): Entry[] {
  if (typeof value === 'boolean') return value ? splitOptions(name) : [];
  const bare = value.replaceAll('"', '').trim();
  // Quoted, a comma typed into a field stays that field's mistake and does not become another option.
  return bare === '' ? [] : splitOptions(bare.includes(',') ? `${name}="${bare}"` : `${name}=${bare}`);
}

function setField(entries: Entry[], field: Field, value: string | boolean): Entry[] {
  const otherMask = field === 'dmask' ? 'fmask' : 'dmask';
  const first = entries.findIndex((entry) => sets(field, entry));
  const replacement = write(field === 'nls' ? (entries[first]?.name ?? field) : field, value);
  if (first < 0) return [...entries, ...replacement];
  return entries.flatMap((entry, index) => {
    if (!sets(field, entry)) return [entry];
    const kept = entry.name === 'umask' && entry === entries.findLast((other) => sets(otherMask, other));
    return [...(index === first ? replacement : []), ...(kept ? write(otherMask, entry.value ?? '') : [])];
  });
}

export function editOptions(text: string, changes: FieldChanges): string {
  const apply = (entries: Entry[], field: Field) => {
    const value = changes[field];
    return value === undefined ? entries : setField(entries, field, value);
  };
  return joinOptions(FIELDS.reduce(apply, splitOptions(text)));
}
