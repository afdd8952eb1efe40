// A temporary folder holds files under their real names, so somebody may take it for theirs and work in it.
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { manyFiles, startJobs } from '../../support/jobs';

const filesIn = (top: string) =>
  Object.fromEntries(
    (fs.readdirSync(top, { recursive: true }) as string[])
      .filter((path) => fs.lstatSync(join(top, path)).isFile())
      .map((path) => [path, fs.readFileSync(join(top, path), 'utf8')]),
  );

/** A copy that is held when some of its files are whole and closed, and others are not. */
async function copyHalfway() {
  const jobs = await startJobs({ guest: manyFiles('tree', 2, 40, 'original'), interactive: false });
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
  fs.writeFileSync(join(scene.temporary, 'folder1/file039.bin'), 'orig');
  await ENDINGS['next run'](scene);
  expect(fs.readdirSync(scene.disk('share:/'))).toEqual([]);
});
