// A temporary folder holds files under their real names, so somebody may take it for theirs and work in it.
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { manyFiles, startJobs } from '../../support/jobs';

const TIME_S = 1e9;

const filesIn = (top: string) =>
  Object.fromEntries(
    (fs.readdirSync(top, { recursive: true }) as string[])
      .filter((path) => fs.lstatSync(join(top, path)).isFile())
      .map((path) => [path, fs.readFileSync(join(top, path), 'utf8')]),
  );

/** A copy that is held when some of its files are whole and closed, and others are not. */
async function copyHalfway() {
  const jobs = await startJobs({ guest: manyFiles('tree', 2, 40, 'original'), interactive: false });
  for (const path of Object.keys(filesIn(jobs.disk('tree')))) fs.utimesSync(jobs.disk(`tree/${path}`), TIME_S, TIME_S);
  const held = jobs.host.holdCall({ name: 'WRITE', nth: 70 });
  const id = jobs.queue.add(jobs.copy('tree', 'share:/copy'));
  await held.reached;
  const [name] = fs.readdirSync(jobs.disk('share:/'));
  const temporary = jobs.disk(`share:/${name}`);
  const whole = Object.keys(filesIn(temporary)).sort()[0];
  return { ...jobs, held, id, name, temporary, whole };
}

const ENDINGS = {
  async cancel({ queue, id, held, finish }) {
    queue.cancel(id);
    held.release();
    expect((await finish(id)).state).toBe('cancelled');
  },
  /** Closing the queue leaves what a kill does. */
  async 'next run'({ queue, held, newQueue, copy, disk }) {
    const closed = queue.close();
    held.release();
    await closed;
    const next = newQueue();
    expect((await next.finished(next.add(copy('tree', 'share:/copy')))).state).toBe('done');
    expect(filesIn(disk('share:/copy'))).toEqual(filesIn(disk('tree')));
    fs.rmSync(disk('share:/copy'), { recursive: true });
  },
};

describe.each(Object.keys(ENDINGS))('at a %s', (ending) => {
  test('what somebody has saved in the folder is kept, and nothing else', async () => {
    const scene = await copyHalfway();
    const { temporary, whole, name, disk, notices } = scene;
    const theirs = { [whole]: 'ORIGINAL', 'folder0/notes': 'mine', 'new/deep/notes': 'mine too' };
    fs.mkdirSync(join(temporary, 'new/deep'), { recursive: true });
    for (const [path, text] of Object.entries(theirs)) fs.writeFileSync(join(temporary, path), text);

    await ENDINGS[ending](scene);
    expect(fs.readdirSync(disk('share:/'))).toEqual([`rescued${name}`]);
    expect(filesIn(disk(`share:/rescued${name}`))).toEqual(theirs);
    expect(notices.map(({ path }) => path)).toEqual([`share:/rescued${name}`]);
  });

  test('a file that somebody has only shortened is kept too, beside what was rescued before', async () => {
    const scene = await copyHalfway();
    const { temporary, whole, name, disk } = scene;
    fs.truncateSync(join(temporary, whole), 4);
    fs.mkdirSync(disk(`share:/rescued${name}`));
    await ENDINGS[ending](scene);
    expect(filesIn(disk('share:/'))).toEqual({ [`rescued${name} (2)/${whole}`]: 'orig' });
  });

  test('so is an edit that keeps size and time, and a copy whose source has gone', async () => {
    const scene = await copyHalfway();
    const { temporary, whole, name, disk } = scene;
    fs.writeFileSync(join(temporary, whole), 'ORIGINAL');
    fs.utimesSync(join(temporary, whole), TIME_S, TIME_S);
    fs.rmSync(disk('tree/folder0/file001.bin'));
    await ENDINGS[ending](scene);
    expect(filesIn(disk(`share:/rescued${name}`))).toEqual({ [whole]: 'ORIGINAL', 'folder0/file001.bin': 'original' });
  });

  test('a folder that nobody has touched goes, even if a source has been edited since', async () => {
    const scene = await copyHalfway();
    fs.writeFileSync(scene.disk(`tree/${scene.whole}`), 'edited');
    await ENDINGS[ending](scene);
    expect(fs.readdirSync(scene.disk('share:/'))).toEqual([]);
    expect(scene.notices).toEqual([]);
  });
});

test('a copy that was never written down goes if its source has all that it holds', async () => {
  const scene = await copyHalfway();
  const closed = scene.queue.close();
  scene.held.release();
  await closed;
  fs.writeFileSync(join(scene.temporary, 'folder1/file039.bin'), 'original');
  fs.writeFileSync(join(scene.temporary, 'folder1/file038.bin'), '');
  await ENDINGS['next run'](scene);
  expect(fs.readdirSync(scene.disk('share:/'))).toEqual([]);
});

test('an undo passes over the steps of a folder that never got its name', async () => {
  const guest = { first: 'x', ...manyFiles('tree', 2, 40) };
  const { queue, host, at, disk, finish, copy } = await startJobs({ guest });
  const held = host.holdCall({ name: 'WRITE', nth: 70 });
  const request = copy('tree', 'share:/copy');
  const id = queue.add({ ...request, items: [{ source: at('first'), target: at('share:/first') }, ...request.items] });
  await held.reached;
  queue.cancel(id);
  held.release();
  await finish(id);
  fs.cpSync(disk('tree'), disk('share:/copy'), { recursive: true, preserveTimestamps: true });

  const { state, failures } = await finish(queue.add({ kind: 'undo', jobId: id }));
  expect({ state, failures }).toEqual({ state: 'done', failures: [] });
  expect(fs.readdirSync(disk('share:/'))).toEqual(['copy']);
  expect(filesIn(disk('share:/copy'))).toEqual(filesIn(disk('tree')));
});

test('the run after a kill takes those steps back too', async () => {
  const { queue, held, journalFolder, journals, newQueue, copy, disk } = await copyHalfway();
  const path = join(journalFolder, journals()[0], 'steps.jsonl');
  const stepsAtKill = fs.readFileSync(path);
  const closed = queue.close();
  held.release();
  await closed;
  fs.writeFileSync(path, stepsAtKill);
  fs.renameSync(disk('tree/folder0'), disk('spared'));

  const next = newQueue({ interactive: true });
  const jobId = next.add(copy('tree', 'share:/copy'));
  expect((await next.finished(jobId)).state).toBe('done');
  fs.renameSync(disk('spared'), disk('tree/folder0'));
  fs.cpSync(disk('tree/folder0'), disk('share:/copy/folder0'), { recursive: true, preserveTimestamps: true });
  const { summary } = await next.finished(next.add({ kind: 'undo', jobId }));
  expect(summary!.failures.map(({ path }) => path)).toEqual(['share:/copy']);
  expect(filesIn(disk('share:/copy/folder0'))).toEqual(filesIn(disk('tree/folder0')));
});

test('what is added to a file before the job has closed it is kept, and the copy is made all the same', async () => {
  const { ok, copy, host, disk } = await startJobs({ guest: manyFiles('tree', 1, 20, 'original') });
  const held = host.holdCall({ name: 'WRITE' }, 'after');
  const running = ok(copy('tree', 'share:/copy'));
  await held.reached;
  const [name] = fs.readdirSync(disk('share:/'));
  const written = Object.entries(filesIn(disk(`share:/${name}`))).flatMap(([path, text]) => (text ? path : []));
  for (const path of written) fs.appendFileSync(disk(`share:/${name}/${path}`), ' and more');
  held.release();
  await running;
  expect(filesIn(disk(`share:/rescued${name}`))).toEqual(
    Object.fromEntries(written.map((path) => [path, 'original and more'])),
  );
  expect(filesIn(disk('share:/copy'))).toEqual(filesIn(disk('tree')));
});
