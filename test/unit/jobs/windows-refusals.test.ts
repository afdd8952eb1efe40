// Jobs on a Windows host, where entries are read-only or held by other programs.
import fs from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openText, saveText } from '../../../electron/documents/text/text-file';
import { DOS } from '../../../electron/shfl/protocol';
import { STATUS } from '../../../electron/shfl/status';
import { readTree, writeTree } from '../../support/host';
import { dosBitsOf, HOST_KINDS, setDosBits } from '../../support/host-kinds';
import { startJobs } from '../../support/jobs';

const TRIES = 5;
const overwrite = { onConflict: 'overwrite' } as const;

async function onWindows(interactive = false) {
  const jobs = await startJobs({
    ...HOST_KINDS.Windows,
    interactive,
    tree: { f: 'old', g: 'new' },
    guest: { f: 'new' },
  });
  const requests = {
    delete: { kind: 'delete', sources: [jobs.at('share:/f')] },
    'copy over': jobs.copy('f', 'share:/f', overwrite),
    'rename over': jobs.move('share:/g', 'share:/f', overwrite),
    'move away': jobs.move('share:/f', 'moved'),
  } as const;
  return { ...jobs, requests };
}

const KINDS = [
  ['delete', 'REMOVE'],
  ['copy over', 'RENAME'],
  ['rename over', 'RENAME'],
  ['move away', 'REMOVE'],
] as const;

test('a repository with read-only objects and folders is overwritten, moved and deleted', async () => {
  const { ok, copy, move, at, disk, folders } = await startJobs({ ...HOST_KINDS.Windows, interactive: false });
  const objects = (text: string) => Object.fromEntries([1, 2, 3, 4, 5].map((name) => [`objects/${name}`, text]));
  const makeRepository = (place: string, text: string) => {
    writeTree(disk(place), objects(text));
    for (const path of [...Object.keys(objects(text)), 'objects']) setDosBits(disk(`${place}/${path}`), DOS.READ_ONLY);
  };
  makeRepository('share:/a', 'old');
  makeRepository('other:/a', 'new');
  await ok(copy('other:/a', 'share:/a', overwrite));
  await ok(move('share:/a', 'other:/b'));
  expect(readTree(disk('other:/b'))).toEqual(objects('new'));
  await ok({ kind: 'delete', sources: [at('other:/a'), at('other:/b')] });
  expect([readTree(folders.share), readTree(folders.other)]).toEqual([{}, {}]);
});

test.for(KINDS)('%s: a lasting lock is tried once by the one policy, and named', async ([kind, call]) => {
  const { run, requests, host, disk } = await onWindows();
  host.holdFile(disk('share:/f'));
  const { failures } = await run(requests[kind]);
  expect(failures).toEqual([expect.stringContaining('has it open')]);
  expect([host.statistics().calls[call], fs.readFileSync(disk('share:/f'), 'utf8')]).toEqual([TRIES, 'old']);
});

test.for(KINDS)('%s: what the holder of a brief lock has written is kept', async ([kind, name]) => {
  const { run, requests, host, disk } = await onWindows();
  const letGo = host.holdFile(disk('share:/f'));
  const refusal = host.holdCall(name, 'after');
  const running = run(requests[kind]);
  await refusal.reached;
  fs.writeFileSync(disk('share:/f'), 'theirs');
  letGo();
  refusal.release();
  expect((await running).failures).toHaveLength(1);
  expect(fs.readFileSync(disk('share:/f'), 'utf8')).toBe('theirs');
});

test.for(KINDS)('%s: what is written while read-only is lifted is kept, and read-only again', async ([kind]) => {
  const { run, requests, host, disk } = await onWindows();
  setDosBits(disk('share:/f'), DOS.READ_ONLY);
  const isLifted = () => !(dosBitsOf(disk('share:/f')) & DOS.READ_ONLY);
  const closing = host.holdCall({ name: 'CLOSE', when: isLifted });
  const running = run(requests[kind]);
  await closing.reached;
  fs.writeFileSync(disk('share:/f'), 'theirs');
  closing.release();
  expect((await running).failures).toHaveLength(1);
  expect([fs.readFileSync(disk('share:/f'), 'utf8'), isLifted()]).toEqual(['theirs', false]);
});

test.for(KINDS)('%s: lifting read-only in vain is not taken for a change, even on Retry', async ([kind, name]) => {
  const { ok, requests, host, disk, directory } = await onWindows(true);
  setDosBits(disk('share:/f'), DOS.READ_ONLY);
  const isLifted = () => !(dosBitsOf(disk('share:/f')) & DOS.READ_ONLY);
  const lock = host.failCall({ name, when: isLifted, times: Infinity }, STATUS.SHARING_VIOLATION);
  const { questions } = await ok(requests[kind], () => (lock.release(), 'retry'));
  expect([questions.length, lock.hits]).toEqual([1, TRIES]);
  expect(readTree(directory).f).not.toBe('old');
});

test.for(Object.entries(HOST_KINDS))('a save still refuses a read-only file on a %s host', async ([, kind]) => {
  // Root may write to anything.
  const asUser = vi.spyOn(process, 'geteuid').mockReturnValue(54321);
  onTestFinished(() => asUser.mockRestore());
  const { place, disk, directory } = await startJobs({ ...kind, tree: { f: 'old' }, options: 'uid=54321' });
  fs.chmodSync(disk('share:/f'), 0o444);
  const at = await place('share:/f');
  const { format, fingerprint } = await openText(at);
  await expect(saveText(at, { text: 'new', format }, fingerprint)).rejects.toMatchObject({ code: 'EACCES' });
  expect(readTree(directory)).toEqual({ f: 'old' });
});

test('without the privilege to make links, that is named and the window offers their targets', async () => {
  const guest = { 'd/file': 'text', 'd/link': { link: 'file' } };
  const { ok, copy, disk } = await startJobs({ ...HOST_KINDS.Windows, linkPrivilege: false, guest });
  const { questions } = await ok(copy('d', 'share:/d'), () => 'copy-target');
  expect(questions).toMatchObject([{ kind: 'link', problem: { cause: expect.stringContaining('privilege') } }]);
  expect(readTree(disk('share:/d'))).toEqual({ file: 'text', link: 'text' });
});
