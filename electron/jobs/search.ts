// Names and text are compared in one Unicode form, so a decomposed name is found by a composed search.
import { hasCode, toFsError } from '../base/errors';
import { baseName, parentPath } from '../volumes/location';
import { formatPlace, type Place } from '../volumes/volume';
import { globToRegExp } from './glob';
import { Lanes } from './lanes';
import { MAX_QUERY_CHARACTERS, overLimit } from './limits';
import { readThrough } from './read-through';
import type { SearchQuery } from './types';
import { walk, type Found, type FoundBatch } from './walk';

const FILES_AT_ONCE = 8;
const FILES_PER_BATCH = 32;
/** Composing shortens text, but never to less than a quarter. */
const MAX_DECOMPOSED_RATIO = 4;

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

async function contains(place: Place, text: string, normalize: Normalize, signal?: AbortSignal): Promise<boolean> {
  const wanted = normalize(text);
  let decoder: TextDecoder | undefined;
  let carried = '';
  let isFound = false;
  await readThrough(place, { signal, follow: false }, (chunk) => {
    decoder ??= new TextDecoder(encodingOf(chunk));
    const seen = carried + decoder.decode(chunk, { stream: true });
    carried = seen.slice(-wanted.length * MAX_DECOMPOSED_RATIO);
    isFound = normalize(seen).includes(wanted);
    return !isFound;
  });
  return isFound;
}

async function* rootAndBelow(root: Place, signal?: AbortSignal): AsyncIterable<FoundBatch> {
  const stat = await root.volume.lstat(root.path);
  yield { entries: [{ path: root.path, stat }], problems: [] };
  // The user named this one, so a link to a folder is entered.
  const target = stat.type === 'symlink' ? await root.volume.stat(root.path).catch(() => stat) : stat;
  if (target.type === 'directory') yield* walk(root, signal);
}

/** Streams what matches every part of the query. */
export async function* search(root: Place, query: SearchQuery, signal?: AbortSignal): AsyncIterable<FoundBatch> {
  const { glob, name, content, matchCase } = query;
  if ([glob, name, content].some((text = '') => text.length > MAX_QUERY_CHARACTERS)) {
    throw overLimit('search', formatPlace(root), 'The text to look for', MAX_QUERY_CHARACTERS, 'characters');
  }
  const matchesName = nameTest(query);

  async function withContent(files: Found[], text: string): Promise<FoundBatch> {
    const batch: FoundBatch = { entries: [], problems: [] };
    const volume = await root.volume.inside(parentPath(files[0]?.path ?? root.path)).catch(() => root.volume);
    await new Lanes(FILES_AT_ONCE).each(files, async (file) => {
      const place = { volume, path: file.path };
      try {
        if (await contains(place, text, normalizer(matchCase), signal)) batch.entries.push(file);
      } catch (error) {
        if (hasCode(error, 'ECANCELED', 'ENOTCONN', 'ENODEV')) throw error;
        batch.problems.push(toFsError(error, { operation: 'read', path: formatPlace(place) }));
      }
    });
    return batch;
  }

  async function* candidates(): AsyncIterable<FoundBatch> {
    for await (const { entries, problems } of rootAndBelow(root, signal)) {
      const named = entries.filter(({ path }) => matchesName(baseName(path)));
      yield { entries: content ? [] : named, problems };
      if (!content) continue;
      const files = named.filter(({ stat }) => stat.type === 'file' && stat.sizeBytes > 0);
      while (files.length > 0) yield await withContent(files.splice(0, FILES_PER_BATCH), content);
    }
  }

  for await (const batch of candidates()) if (batch.entries.length + batch.problems.length > 0) yield batch;
}
