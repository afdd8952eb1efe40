import { FsError, stated } from '../../base/errors';
import { nearest } from '../../base/nearest';
import { KiB, MiB } from '../../base/units';
import { DEFAULT_TTL_MS, DEFINITIONS, INERT_NAMES, isInert, type Choices } from './catalog';
import { splitOptions, type Entry } from './entries';
import type { MountOptions } from './types';

/** mount(2) itself stops at one page. */
const MAX_OPTIONS_LENGTH = 4096;

/** How the binary mount data of old `mount.vboxsf` starts, read as Latin-1 or as UTF-8. */
const BINARY_SIGNATURES = ['\0\xff\xfe\xfd', '\0\uFFFD'];

/** An option that is refused. */
export interface Problem {
  /** Absent when the string as a whole is at fault. */
  entry?: Entry;
  cause: string;
  remedy: string;
}

export interface Reading {
  /** What the sound options give; the refused ones are passed over. */
  options: MountOptions;
  choices: Choices;
  problems: Problem[];
}

function unknownOption(entry: Entry): Problem {
  const known = [...DEFINITIONS.keys()];
  const guess = nearest(entry.name, [...known, ...INERT_NAMES]);
  return {
    entry,
    cause: entry.name === '' ? 'It has no name.' : `There is no option named ${entry.name}.`,
    remedy: `${guess ? `Did you mean ${guess}? ` : ''}The options are ${known.join(', ')}.`,
  };
}

function readEntry(entry: Entry): { choices: Choices } | Problem {
  const definition = DEFINITIONS.get(entry.name);
  if (!definition) return isInert(entry.name) ? { choices: {} } : unknownOption(entry);
  const choices = definition.read(entry.value);
  if (choices) return { choices };
  const guess = nearest(entry.value ?? '', definition.values ?? []);
  return {
    entry,
    cause: `${entry.name} takes ${definition.takes}.`,
    remedy: guess ? `Did you mean ${entry.name}=${guess}?` : 'Correct it or leave it out.',
  };
}

function wholeStringProblem(text: string): Problem | undefined {
  if (BINARY_SIGNATURES.some((signature) => text.startsWith(signature))) {
    return {
      cause: 'This is the binary mount data of an old mount.vboxsf.',
      remedy: 'Write the options as text, such as uid=1000,gid=1000.',
    };
  }
  if (text.length > MAX_OPTIONS_LENGTH) {
    return {
      cause: `They are ${text.length} characters long, and the limit is ${MAX_OPTIONS_LENGTH}.`,
      remedy: 'Shorten them.',
    };
  }
  return undefined;
}

function withDefaults(choices: Choices, written: MountOptions['written']): MountOptions {
  const ttlMs = choices.ttlMs ?? DEFAULT_TTL_MS;
  return {
    uid: choices.uid ?? process.geteuid?.() ?? 0,
    gid: choices.gid ?? process.getegid?.() ?? 0,
    dmode: choices.dmode,
    fmode: choices.fmode,
    dmask: choices.dmask ?? 0,
    fmask: choices.fmask ?? 0,
    dcacheTtlMs: choices.dcacheTtlMs ?? ttlMs,
    inodeTtlMs: choices.inodeTtlMs ?? ttlMs,
    nls: choices.nls ?? 'utf8',
    cache: choices.cache ?? 'readwrite',
    maxIoBytes: choices.maxIoBytes ?? 4 * MiB,
    dirBufferBytes: choices.dirBufferBytes ?? 256 * KiB,
    readOnly: choices.readOnly ?? false,
    sync: choices.sync ?? false,
    exec: choices.exec ?? true,
    followSymlinks: choices.followSymlinks ?? false,
    watch: choices.watch ?? true,
    mfSymlinks: choices.mfSymlinks ?? false,
    metadata: choices.metadata ?? false,
    written,
  };
}

const NAMED_IN_REFUSALS = ['uid', 'gid', 'dmode', 'fmode', 'dmask', 'fmask', 'nls'] as const;

/** Never throws: it reports every problem, for a form to show. Each string goes on top of those before it. */
export function readMountOptions(...layers: string[]): Reading {
  const choices: Choices = {};
  const written: MountOptions['written'] = {};
  const problems: Problem[] = [];
  for (const text of layers) {
    const refusal = wholeStringProblem(text);
    if (refusal) problems.push(refusal);
    const entries = refusal ? [] : splitOptions(text);
    const firstNls = entries.find(({ name }) => name === 'nls');
    for (const entry of entries) {
      const result =
        entry.name === 'nls' && entry !== firstNls
          ? { entry, cause: 'nls may be given only once.', remedy: 'Remove one of them.' }
          : readEntry(entry);
      if ('choices' in result) {
        Object.assign(choices, result.choices);
        for (const field of NAMED_IN_REFUSALS) if (field in result.choices) written[field] = entry.text;
      } else problems.push(result);
    }
  }
  return { options: withDefaults(choices, written), choices, problems };
}

const toError = ({ entry, cause, remedy }: Problem) =>
  new FsError('EINVAL', {
    operation: entry ? `use the mount option ${entry.text}` : 'use the mount options',
    reason: stated(cause, remedy),
  });

/** Throws EINVAL for the first option that is refused. Each string goes on top of those before it. */
export function parseMountOptions(...layers: string[]): MountOptions {
  const { options, problems } = readMountOptions(...layers);
  if (problems[0]) throw toError(problems[0]);
  return options;
}
