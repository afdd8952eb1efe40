import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MiB } from '../../../electron/base/units';
import { globToRegExp } from '../../../electron/base/glob';
import { checksum, treeSize } from '../../../electron/jobs/search/measure';
import { search } from '../../../electron/jobs/search/search';
import { STATUS } from '../../../electron/shfl/status';
import { writeTree } from '../../support/host';
import { manyFiles, patternedBytes, startJobs } from '../../support/jobs';

async function collect(root, query, signal?) {
  const [paths, problems] = [[], []];
  for await (const batch of search(root, query, signal)) {
    paths.push(...batch.entries.map(({ path }) => path.slice(root.path.length + 1)));
    problems.push(...batch.problems);
  }
  return { paths: paths.sort(), problems };
}

const TREE = {
  'Report (2).TXT': 'The Quick fox',
  'cafe\u0301.md': 'cre\u0300me',
  'sub/.hidden.txt': 'quick',
  'sub/wide.txt': Buffer.from('\ufeffa quick note', 'utf16le'),
  'sub/seam.log': `${'x'.repeat(MiB - 3)}grüße`,
  loop: { link: '.' },
};

describe.each(['share:/top', 'top'])('below %s', (top) => {
  test.each([
    [{ glob: '*.txt' }, ['sub/.hidden.txt', 'sub/wide.txt']],
    [{ glob: '*(2).txt', matchCase: false }, ['Report (2).TXT']],
    [{ glob: 'caf?.md' }, ['cafe\u0301.md']],
    [{ glob: 'top' }, ['']],
    [{ name: 'CAFÉ' }, ['cafe\u0301.md']],
    [{ name: 'cafe' }, ['cafe\u0301.md']],
    [{ name: 'cafe', matchCase: true }, []],
    [{ glob: 'CAFE.*', matchCase: false }, ['cafe\u0301.md']],
    [{ glob: 'cafe.md' }, []],
    [{ content: 'quick' }, ['Report (2).TXT', 'sub/.hidden.txt', 'sub/wide.txt']],
    [{ content: 'Quick', matchCase: true }, ['Report (2).TXT']],
    [{ content: 'crème' }, ['cafe\u0301.md']],
    [{ content: 'grüße', name: 'seam' }, ['sub/seam.log']],
  ])('%j finds %j', async (query, paths) => {
    const { disk, place } = await startJobs();
    writeTree(disk(top), TREE);
    execFileSync('mkfifo', [disk(`${top}/pipe`)]);
    expect(await collect(await place(top), query)).toEqual({ paths, problems: [] });
  });

  test('a tree is measured and a file summed', async () => {
    const { disk, place } = await startJobs();
    const data = patternedBytes(2 * MiB);
    writeTree(disk(top), { 'a/b/data': data, small: '123', loop: { link: '.' } });
    let total;
    for await (total of treeSize([await place(top)]));
    expect(total).toEqual({ files: 2, folders: 2, links: 1, others: 0, sizeBytes: 2 * MiB + 3, unreadable: 0 });
    expect(await checksum(await place(`${top}/a/b/data`), 'sha256')).toBe(
      createHash('sha256').update(data).digest('hex'),
    );
  });
});

test('what cannot be read is reported, and the search goes on', async () => {
  const { host, place } = await startJobs({ tree: { 'd/shut/x': 'hit', 'd/bad': 'hit', 'd/good': 'hit' } });
  host.failCall({ name: 'LIST', path: 'd/shut' }, STATUS.DEV_IO_ERROR);
  host.failCall({ name: 'READ', path: 'd/bad' }, STATUS.DEV_IO_ERROR);
  const { paths, problems } = await collect(await place('share:/d'), { content: 'hit' });
  expect([paths, problems.map(({ path }) => path).sort()]).toEqual([['good'], ['share:/d/bad', 'share:/d/shut']]);
});

test('a cancelled search stops early and leaves no handle', async () => {
  const { host, place } = await startJobs({ tree: manyFiles('d', 30, 10) });
  const controller = new AbortController();
  host.holdCall({ name: 'READ', when: () => (controller.abort(), false) });
  await expect(collect(await place('share:/d'), { content: 'x' }, controller.signal)).rejects.toMatchObject({
    code: 'ECANCELED',
  });
  expect(host.statistics().calls.READ).toBeLessThanOrEqual(10);
  expect(host.statistics().openHandles).toBe(0);
});

test('a query past the limit is refused', async () => {
  const { place } = await startJobs();
  await expect(collect(await place('share:/'), { name: 'x'.repeat(1001) })).rejects.toMatchObject({
    reason: { kind: 'limit' },
  });
});

test('globs match what find matches', async () => {
  const { folders } = await startJobs();
  const text = (units: string[]) => fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 4 });
  const names = [...new Set(fc.sample(text([...'abB1(|[]!-*\n']), 300))];
  for (const name of names) fs.writeFileSync(`${folders.guest}/${name}`, '');
  const globs = text([...'ab1(|]!-**??', '[ab]', '[!a]', '[a-c]', '[]a]', '[[:digit:]]', '\\*', '\\[']);
  const property = fc.property(globs, (glob) => {
    const output = execFileSync('find', [folders.guest, '-mindepth', '1', '-name', glob, '-printf', '%f\\0'], {
      env: { LC_ALL: 'C' },
    });
    const pattern = globToRegExp(glob, true);
    expect(names.filter((name) => pattern.test(name)).sort()).toEqual(String(output).split('\0').slice(0, -1).sort());
  });
  fc.assert(property);
});

test('any text is a glob, and a row of stars does not hang', () => {
  fc.assert(
    fc.property(
      fc.string({ unit: fc.constantFrom(...'[]!^-\\*:a🙂') }),
      (glob) => globToRegExp(glob, false) instanceof RegExp,
    ),
  );
  expect(globToRegExp(`${'*a'.repeat(50)}*b`, true).test('a'.repeat(255))).toBe(false);
});

test('a bracket that is never closed is itself, however many escapes follow', () => {
  expect(globToRegExp(`[${'\\a'.repeat(400)}`, true).test(`[${'a'.repeat(400)}`)).toBe(true);
  expect(['[a]', 'a', '\\'].filter((name) => globToRegExp('[a\\]', true).test(name))).toEqual(['[a]']);
});
