// A job queue over two shares of a host in this process, and a folder that stands for the guest's disk.
import { createHash, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import type { FsError } from '../../electron/base/errors';
import { sentence } from '../../electron/base/explain';
import { JobQueue } from '../../electron/jobs/job-queue';
import type { Answer, JobRequest, JobSnapshot, Question, TransferRequest } from '../../electron/jobs/types';
import { parseMountOptions } from '../../electron/vboxsf/options/parse';
import { LocalVolume } from '../../electron/volumes/guest/local-volume';
import { parseLocation, type Location } from '../../electron/volumes/location';
import { ShareVolume } from '../../electron/volumes/share/share-volume';
import { mountShare, type MountSetup } from './engine';
import { temporaryFolder, type Tree } from './host';

export interface JobsSetup extends MountSetup {
  /** What the guest's folder holds; `tree` is the share's. */
  guest?: Tree;
  interactive?: boolean;
}

type Reply = Answer['choice'] | Omit<Answer, 'questionId'>;
type Extras = Partial<Pick<TransferRequest, 'onConflict' | 'verify' | 'replaceNames'>>;

/** Places are written as on the command line: `share:/a`, `other:/a`, or a path from the guest's folder. */
export async function startJobs({ guest, interactive = true, ...setup }: JobsSetup = {}) {
  const mounted = await mountShare(setup);
  const { host, session, directory } = mounted;
  const folders = { share: directory, other: temporaryFolder(), guest: temporaryFolder(guest) };
  const home = temporaryFolder();
  host.addShare({ name: 'other', directory: folders.other, symlinks: true });
  const volumes = {
    share: new ShareVolume(mounted.mount),
    other: new ShareVolume(await session.mount('other', parseMountOptions(''))),
  };
  const local = new LocalVolume();
  const resolve = async ({ share, path }: Location) => ({ volume: share === null ? local : volumes[share], path });
  const journalFolder = join(home, 'transfers');
  const notices: FsError[] = [];

  /** As after a restart: the same journal, and no memory. */
  function newQueue(changes: { interactive?: boolean } = {}) {
    const queue = new JobQueue({
      resolve,
      journalFolder,
      interactive,
      dataHome: home,
      onNotice: (notice) => notices.push(notice),
      ...changes,
    });
    onTestFinished(() => {
      host.clearCallFaults();
      return queue.close();
    });
    return queue;
  }

  const queue = newQueue();
  const at = (text: string) => parseLocation(text, folders.guest);
  const disk = (text: string) => {
    const { share, path } = at(text);
    return share === null ? path : join(folders[share], path);
  };
  const transfer = (kind: 'copy' | 'move', from: string, to: string, extras: Extras = {}): TransferRequest => ({
    kind,
    items: [{ source: at(from), target: at(to) }],
    onConflict: 'fail',
    ...extras,
  });

  /** Waits for the job, answering its questions with `reply`. A question that nothing answers cancels it. */
  async function finish(id: string, reply?: (question: Question) => Reply) {
    const questions: Question[] = [];
    const stop = queue.onChange(({ id: changedId, question }) => {
      if (changedId !== id || !question || questions.includes(question)) return;
      questions.push(question);
      const answer = reply?.(question);
      if (!answer) queue.cancel(id);
      else queue.answer(id, { questionId: question.id, ...(typeof answer === 'string' ? { choice: answer } : answer) });
    });
    const snapshot = await queue.finished(id).finally(stop);
    const summary = snapshot.summary!;
    return {
      ...snapshot,
      summary,
      questions,
      failures: summary.failures.map(sentence),
      skipped: summary.skipped.map(sentence),
    };
  }

  const run = (request: JobRequest, reply?: (question: Question) => Reply) => finish(queue.add(request), reply);

  /** Runs a job that must succeed. */
  async function ok(request: JobRequest, reply?: (question: Question) => Reply) {
    const result = await run(request, reply);
    expect({ state: result.state, failures: result.failures }).toEqual({ state: 'done', failures: [] });
    return result;
  }

  return {
    ...mounted,
    folders,
    home,
    journalFolder,
    notices,
    queue,
    newQueue,
    async addShare(name: string, folder: string) {
      host.addShare({ name, directory: folder, symlinks: true });
      volumes[name] = new ShareVolume(await session.mount(name, parseMountOptions('')));
    },
    at,
    disk,
    place: (text: string) => resolve(at(text)),
    copy: (from: string, to: string, extras?: Extras) => transfer('copy', from, to, extras),
    move: (from: string, to: string, extras?: Extras) => transfer('move', from, to, extras),
    finish,
    run,
    ok,
    journals: () => (fs.existsSync(journalFolder) ? fs.readdirSync(journalFolder) : []),
    when: (id: string, condition: (snapshot: JobSnapshot) => boolean) =>
      expect.poll(() => condition(queue.snapshot(id)!), { timeout: 30_000, interval: 5 }).toBe(true),
  };
}

/** Differs all along, so that a piece in the wrong place shows, and is much quicker to make than random bytes. */
export function patternedBytes(sizeBytes: number): Buffer {
  return Buffer.alloc(sizeBytes, randomBytes(65_537));
}

export const digestOf = (path: string) => createHash('md5').update(fs.readFileSync(path)).digest('hex');

/** `folders` folders of `files` files each, below `top`. */
export function manyFiles(top: string, folders: number, files: number, content: Tree[string] = 'x'): Tree {
  const paths = Array.from({ length: folders * files }, (_, index) => {
    return `${top}/folder${Math.floor(index / files)}/file${String(index % files).padStart(3, '0')}.bin`;
  });
  return Object.fromEntries(paths.map((path) => [path, content]));
}
