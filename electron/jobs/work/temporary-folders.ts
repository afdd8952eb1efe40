// Removing a temporary folder of our own, with what was copied into it.
import type { Folder } from '../../volumes/folder';
import type { Entry, FileInfo } from '../../volumes/volume';
import { handles } from './budget';
import { FILES_AT_ONCE } from './job';
import { Lanes } from './lanes';

/** A job fills its folder without a break, so what has changed after one this long is somebody else's work. */
const BREAK_NS = 10_000_000_000n;

async function empty(folder: Folder): Promise<void> {
  const [folders, others]: [Entry[], Entry[]] = [[], []];
  await handles.run(1, async () => {
    for await (const { entries } of folder.list())
      for (const entry of entries) (entry.stat.type === 'directory' ? folders : others).push(entry);
  });
  await new Lanes(FILES_AT_ONCE).each(others, ({ name }) => folder.discard(name));
  for (const { name, stat } of folders) {
    await (await folder.enter(name, stat)).during(empty);
    await folder.discardFolder(name);
  }
}

/** `entered` is what `parent.enterTemporary` gave for the name. */
export async function discardTree(parent: Folder, temporaryName: string, entered: Folder): Promise<void> {
  await empty(entered);
  await parent.discardFolder(temporaryName);
}

async function changeTimesIn(folder: Folder): Promise<bigint[]> {
  const all: Entry[] = [];
  await handles.run(1, async () => {
    for await (const { entries } of folder.list()) all.push(...entries);
  });
  let times = all.flatMap(({ stat }) => stat.ctimeNs ?? []);
  for (const { name, stat } of all)
    if (stat.type === 'directory') times = times.concat(await (await folder.enter(name, stat)).during(changeTimesIn));
  return times;
}

function hasBreak(times: bigint[]): boolean {
  const sorted = [...times].sort((a, b) => Number(a - b));
  return sorted.some((time, index) => time - (sorted[index - 1] ?? time) > BREAK_NS);
}

/** For a folder that was left lying. Its files have their real names, so somebody may have taken it for theirs. */
export async function sweepTemporaryFolder(parent: Folder, temporaryName: string, stat: FileInfo): Promise<void> {
  const entered = await parent.enterTemporary(temporaryName, stat);
  await entered.during(async () => {
    if (hasBreak(await changeTimesIn(entered))) await parent.publish(temporaryName, `rescued${temporaryName}`);
    else await discardTree(parent, temporaryName, entered);
  });
}
