// Names and text are compared as base/fold.ts says, so a search finds what a pane's filter would.
import { hasCode, toFsError, type FsError } from '../../base/errors';
import { Exclusions } from '../../base/exclusions';
import { comparable } from '../../base/fold';
import { globToRegExp } from '../../base/glob';
import { TextFinder, type Finding } from '../../documents/text/text-finder';
import { baseName, joinPath } from '../../volumes/location';
import { formatPlace, type Entry, type FileInfo, type Place, type ReadableFile } from '../../volumes/volume';
import { Lanes } from '../work/lanes';
import { MAX_QUERY_CHARACTERS, overLimit } from '../work/limits';
import { readThrough, type Reading } from './read-through';
import type { SearchQuery } from '../types';
import { walk, type Sift } from './walk';

const FILES_AT_ONCE = 8;
const FILES_PER_BATCH = 32;

export interface Found extends Partial<Finding> {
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

export function nameTest({ glob, name = '', matchCase }: SearchQuery): (name: string) => boolean {
  const [forGlob, forPart] = [comparable(matchCase ?? true), comparable(matchCase ?? false)];
  const pattern = glob === undefined ? undefined : globToRegExp(forGlob(glob), matchCase ?? true);
  const part = forPart(name);
  return (candidate) => (pattern?.test(forGlob(candidate)) ?? true) && (!part || forPart(candidate).includes(part));
}

async function findIn(reading: Reading, text: string, matchCase = false): Promise<Finding | undefined> {
  const finder = new TextFinder(reading.path, text, matchCase);
  let finding: Finding | undefined;
  await readThrough(reading, (chunk) => !(finding = finder.look(chunk)));
  return finding;
}

async function* rootAndBelow(root: Place, exclusions: Exclusions, signal?: AbortSignal): AsyncIterable<Candidates> {
  const stat = await root.volume.lstat(root.path);
  const open = () => root.volume.open(root.path);
  yield { entries: [{ name: baseName(root.path), stat }], problems: [], pathOf: () => root.path, open };
  // The user named this one, so a link to a folder is entered.
  const target = stat.type === 'symlink' ? await root.volume.stat(root.path).catch(() => stat) : stat;
  if (target.type !== 'directory') return;
  const sift: Sift = ({ stat: { type } }, pathBelow) => !exclusions.excludes(pathBelow, type === 'directory');
  for await (const { entries, problems, folder, path } of walk(root, signal, exclusions.isEmpty ? undefined : sift))
    yield { entries, problems, pathOf: (name) => joinPath(path, name), open: (name) => folder.open(name) };
}

/** Streams what matches every part of the query. */
export async function* search(root: Place, query: SearchQuery, signal?: AbortSignal): AsyncIterable<FoundBatch> {
  const { glob, name, content, matchCase } = query;
  if ([glob, name, content].some((text = '') => text.length > MAX_QUERY_CHARACTERS)) {
    throw overLimit('search', formatPlace(root), 'The text to look for', MAX_QUERY_CHARACTERS, 'characters');
  }
  const matchesName = nameTest(query);
  const exclusions = new Exclusions(query.exclude);

  async function withContent(files: Entry[], { pathOf, open }: Candidates, text: string): Promise<FoundBatch> {
    const batch: FoundBatch = { entries: [], problems: [] };
    await new Lanes(FILES_AT_ONCE).each(files, async ({ name: file, stat }) => {
      const reading = { open: () => open(file), path: formatPlace({ ...root, path: pathOf(file) }), signal };
      try {
        const finding = await findIn(reading, text, matchCase);
        if (finding) batch.entries.push({ path: pathOf(file), stat, ...finding });
      } catch (error) {
        if (hasCode(error, 'ECANCELED', 'ENOTCONN', 'ENODEV')) throw error;
        batch.problems.push(toFsError(error, { operation: 'read', path: reading.path }));
      }
    });
    return batch;
  }

  async function* matches(): AsyncIterable<FoundBatch> {
    for await (const candidates of rootAndBelow(root, exclusions, signal)) {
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
