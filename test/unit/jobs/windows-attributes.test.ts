// Jobs and documents on a Windows host, whose listings lag and whose modes are made up.
import fs from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { MiB } from '../../../electron/base/units';
import { openText, previewText, saveText } from '../../../electron/documents/text/text-file';
import { search } from '../../../electron/jobs/search/search';
import { DOS } from '../../../electron/shfl/protocol';
import { readTree } from '../../support/host';
import { dosBitsOf, setDosBits } from '../../support/host-kinds';
import { writeOnHost } from '../../support/host-writer';
import { digestOf, patternedBytes, startJobs } from '../../support/jobs';
import { age, atHostCall } from '../../support/meddle';

const modeOf = (path: string) => (fs.statSync(path).mode & 0o7777).toString(8);

function setUmask(umask: number) {
  const before = process.umask(umask);
  onTestFinished(() => void process.umask(before));
}

describe('files that are listed as they once were', () => {
  const TREE = { 'd/a': '', 'd/b': 'b', 'd/c': 'c', 'd/e': 'e', 'd/log': '' };

  test('are copied and verified whole, and count as newer', async () => {
    const { ok, copy, host, disk } = await startJobs({ windows: true, tree: TREE, guest: { 'd/b': 'stale' } });
    age(disk('share:/d/b'));
    fs.utimesSync(disk('d/b'), 2000, 2000);
    await writeOnHost(host, 'd/b', ' and more');
    await writeOnHost(host, 'd/log', patternedBytes(3 * MiB));
    await ok(copy('share:/d', 'd', { onConflict: 'newer', verify: true }));
    expect(fs.readFileSync(disk('d/b'), 'utf8')).toBe('b and more');
    expect(digestOf(disk('d/log'))).toBe(digestOf(disk('share:/d/log')));
  });

  test('are searched, previewed and edited whole', async () => {
    const { host, place } = await startJobs({ windows: true, tree: TREE, options: 'ttl=5000' });
    await writeOnHost(host, 'd/log', 'a needle');
    const found = [];
    for await (const { entries } of search(await place('share:/d'), { content: 'needle' })) found.push(...entries);
    expect(found.map(({ path }) => path)).toEqual(['/d/log']);
    expect((await previewText(await place('share:/d/log'))).text).toBe('a needle');
    expect((await openText(await place('share:/d/log'))).text).toBe('a needle');
  });

  test('are deleted if nothing was written since the job saw them', async () => {
    const { ok, at, host, directory } = await startJobs({ windows: true, tree: TREE });
    const writer = await writeOnHost(host, 'd/log', 'early');
    atHostCall(host, { name: 'REMOVE' }, () => writer.close());
    await ok({ kind: 'delete', sources: [at('share:/d')] });
    expect(readTree(directory)).toEqual({});
  });

  test('are not taken for unchanged by the guard of a removal', async () => {
    const { place, host } = await startJobs({ windows: true, tree: TREE });
    const folder = await (await place('share:/d')).volume.enter('/d');
    const names = ['a', 'b', 'c', 'e', 'log'];
    const seen = await Promise.all(names.map((name) => folder.look(name)));
    await writeOnHost(host, 'd/log', 'late');
    const outcomes = await Promise.allSettled(names.map((name, index) => folder.remove(name, seen[index]!)));
    expect(outcomes.at(-1)).toMatchObject({ reason: { code: 'ESTALE' } });
  });
});

describe('modes that are made up', () => {
  const elf = (type: number) => Buffer.concat([Buffer.from('\x7fELF'), Buffer.alloc(12), Buffer.from([type, 0])]);
  const TREE = {
    'd/notes': 'text',
    'd/empty': '',
    'd/locked': 'text',
    'd/script': '#!/bin/sh\n',
    'd/lib.rs': '#![no_std]\n',
    'd/program': elf(3),
    'd/main.o': elf(1),
    'd/large': Buffer.concat([elf(2), Buffer.alloc(2 * MiB)]),
  };

  test.for(['copy', 'move'] as const)('give way to the umask in a %s, and only programs run', async (kind) => {
    setUmask(0o027);
    const jobs = await startJobs({ windows: true, tree: TREE });
    fs.chmodSync(jobs.disk('share:/d/locked'), 0o444);
    await jobs.ok(jobs[kind]('share:/d', 'd'));
    const names = ['.', ...fs.readdirSync(jobs.disk('d'))];
    expect(Object.fromEntries(names.map((name) => [name, modeOf(jobs.disk(`d/${name}`))]))).toEqual({
      ...{ notes: '640', empty: '640', 'lib.rs': '640', 'main.o': '640', locked: '440' },
      ...{ '.': '750', script: '750', program: '750', large: '750' },
    });
  });

  test.for([
    ['fmode=775,dmode=770', ['770', '775', '775']],
    ['fmask=111', ['755', '644', '644']],
    ['umask=077', ['700', '600', '700']],
  ] as const)('yield to the options %s', async ([options, modes]) => {
    setUmask(0o022);
    const { ok, copy, disk } = await startJobs({ windows: true, tree: TREE, options });
    await ok(copy('share:/d', 'd'));
    expect(['d', 'd/notes', 'd/script'].map((path) => modeOf(disk(path)))).toEqual(modes);
  });

  test('open a key no wider than the umask when it is moved back, and an undo not at all', async () => {
    setUmask(0o022);
    const { ok, move, disk } = await startJobs({ windows: true, guest: { key: 'secret' } });
    fs.chmodSync(disk('key'), 0o600);
    await ok({ kind: 'undo', jobId: (await ok(move('key', 'share:/key'))).id });
    expect(modeOf(disk('key'))).toBe('600');
    await ok(move('key', 'share:/key'));
    await ok(move('share:/key', 'key'));
    expect(modeOf(disk('key'))).toBe('644');
  });
});

describe('hidden and system bits', () => {
  const BITS = DOS.HIDDEN | DOS.SYSTEM;

  test('survive a save', async () => {
    const { place, disk } = await startJobs({ windows: true, tree: { 'desktop.ini': 'old' } });
    setDosBits(disk('share:/desktop.ini'), BITS);
    const file = await place('share:/desktop.ini');
    const { format, fingerprint } = await openText(file);
    expect(await saveText(file, { text: 'new', format }, fingerprint)).toMatchObject({ kind: 'saved' });
    expect(dosBitsOf(disk('share:/desktop.ini'))).toBe(BITS | DOS.ARCHIVE);
  });

  test('go along to another share, as read-only does', async () => {
    const { ok, copy, disk } = await startJobs({ windows: true, tree: { 'd/f': 'x' } });
    setDosBits(disk('share:/d'), DOS.HIDDEN);
    setDosBits(disk('share:/d/f'), BITS | DOS.READ_ONLY);
    await ok(copy('share:/d', 'other:/d'));
    expect(dosBitsOf(disk('other:/d')) & BITS).toBe(DOS.HIDDEN);
    expect(dosBitsOf(disk('other:/d/f'))).toBe(BITS | DOS.READ_ONLY | DOS.ARCHIVE);
  });
});
