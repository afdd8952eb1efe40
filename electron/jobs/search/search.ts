// Names and text are compared in one Unicode form, so a decomposed name is found by a composed search.
import { hasCode, toFsError, type FsError } from '../../base/errors';
import { baseName, joinPath } from '../../volumes/location';
import { formatPlace, type Entry, type FileInfo, type Place, type ReadableFile } from '../../volumes/volume';
import { globToRegExp } from '../../base/glob';
import { Lanes } from '../work/lanes';
import { MAX_QUERY_CHARACTERS, overLimit } from '../work/limits';
import { readThrough, type Reading } from './read-through';
import type { SearchQuery } from '../types';
import { walk } from './walk';

const FILES_AT_ONCE = 8;
const FILES_PER_BATCH = 32;
/** Composing shortens text, but never to less than a quarter. */
const MAX_DECOMPOSED_RATIO = 4;

export interface Found {
  path: string;
  stat: FileInfo;
}

export interface FoundBatch {
  entries: Found[];
  problems: FsError[];
}

interface Candidates {
  entries: Entry[];
  problems: FsError[];
  pathOf: (name: string) => string;
  open: (name: string) => Promise<ReadableFile>;
}

type Normalize = (text: string) => string;

/** Lower case alone would depend on where in a word a sigma stands. */
const normalizer = (matchCase = false): Normalize =>
  matchCase ? (text) => text.normalize() : (text) => text.normalize().toLowerCase().replaceAll('ς', 'σ');

function nameTest({ glob, name = '', matchCase }: SearchQuery): (name: string) => boolean {
  const pattern = glob === undefined ? undefined : globToRegExp(glob.normalize(), matchCase ?? true);
  const normalize = normalizer(matchCase);
  const part = normalize(name);
  return (candidate) => (pattern?.test(candidate.normalize()) ?? true) && normalize(candidate).includes(part);
}

function encodingOf([first, second]: Buffer): string {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : 'utf-8';
}

async function contains(reading: Reading, text: string, normalize: Normalize): Promise<boolean> {
  const wanted = normalize(text);
  let decoder: TextDecoder | undefined;
  let carried = '';
  let isFound = false;
  await readThrough(reading, (chunk) => {
    decoder ??= new TextDecoder(encodingOf(chunk));
    const seen = carried + decoder.decode(chunk, { stream: true });
    carried = seen.slice(-wanted.length * MAX_DECOMPOSED_RATIO);
    isFound = normalize(seen).includes(wanted);
    return !isFound;
  });
  return isFound;
}

async function* rootAndBelow(root: Place, signal?: AbortSignal): AsyncIterable<Candidates> {
  const stat = await root.volume.lstat(root.path);
  const open = () => root.volume.open(root.path);
  yield { entries: [{ name: baseName(root.path), stat }], problems: [], pathOf: () => root.path, open };
  // The user named this one, so a link to a folder is entered.
  const target = stat.type === 'symlink' ? await root.volume.stat(root.path).catch(() => stat) : stat;
  if (target.type !== 'directory') return;
  for await (const { entries, problems, folder, path } of walk(root, signal))
    yield { entries, problems, pathOf: (name) => joinPath(path, name), open: (name) => folder.open(name) };
}

/** Streams what matches every part of the query. */
export async function* search(root: Place, query: SearchQuery, signal?: AbortSignal): AsyncIterable<FoundBatch> {
  const { glob, name, content, matchCase } = query;
  if ([glob, name, content].some((text = '') => text.length > MAX_QUERY_CHARACTERS)) {
    throw overLimit('search', formatPlace(root), 'The text to look for', MAX_QUERY_CHARACTERS, 'characters');
  }
  const matchesName = nameTest(query);

  async function withContent(files: Entry[], { pathOf, open }: Candidates, text: string): Promise<FoundBatch> {
    const batch: FoundBatch = { entries: [], problems: [] };
    await new Lanes(FILES_AT_ONCE).each(files, async ({ name: file, stat }) => {
      const reading = { open: () => open(file), path: formatPlace({ ...root, path: pathOf(file) }), signal };
      try {
        if (await contains(reading, text, normalizer(matchCase))) batch.entries.push({ path: pathOf(file), stat });
      } catch (error) {
        if (hasCode(error, 'ECANCELED', 'ENOTCONN', 'ENODEV')) throw error;
        batch.problems.push(toFsError(error, { operation: 'read', path: reading.path }));
      }
    });
    return batch;
  }

  async function* matches(): AsyncIterable<FoundBatch> {
    for await (const candidates of rootAndBelow(root, signal)) {
      const { entries, problems, pathOf } = candidates;
      const named = entries.filter((entry) => matchesName(entry.name));
      yield {
        entries: content ? [] : named.map((entry) => ({ path: pathOf(entry.name), stat: entry.stat })),
        problems,
      };
      if (!content) continue;
      const { listingsLag } = root.volume.capabilities;
      const files = named.filter(({ stat }) => stat.type === 'file' && (stat.sizeBytes > 0 || listingsLag));
      while (files.length > 0) yield await withContent(files.splice(0, FILES_PER_BATCH), candidates, content);
    }
  }

  for await (const batch of matches()) if (batch.entries.length + batch.problems.length > 0) yield batch;
}
