// Removing a temporary folder of our own, with what was copied into it.
import type { FsError } from '../../base/errors';
import { locationOfSlot, type Folder, type Slot } from '../../volumes/folder';
import type { Entry, FileInfo } from '../../volumes/volume';
import { refusal } from './failures';
import { FILES_AT_ONCE } from './job';
import { Lanes } from './lanes';
import { listWhole } from './whole-listing';

/** A job fills its folder without a break, so what has changed after one this long is somebody else's work. */
const BREAK_NS = 10_000_000_000n;

const isFolder = ({ stat }: Entry): boolean => stat.type === 'directory';

async function empty(folder: Folder): Promise<void> {
  const { entries: all } = await listWhole(folder);
  const others = all.filter((entry) => !isFolder(entry));
  await new Lanes(FILES_AT_ONCE).each(others, ({ name }) => folder.discard(name));
  for (const { name, stat } of all.filter(isFolder)) {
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
  const { entries: all } = await listWhole(folder);
  let times = all.flatMap(({ stat }) => stat.ctimeNs ?? []);
  for (const { name, stat } of all.filter(isFolder))
    times = times.concat(await (await folder.enter(name, stat)).during(changeTimesIn));
  return times;
}

function hasBreak(times: bigint[]): boolean {
  const sorted = [...times].sort((a, b) => Number(a - b));
  return sorted.some((time, index) => time - (sorted[index - 1] ?? time) > BREAK_NS);
}

function rescued(slot: Slot): FsError {
  const cause = 'It holds part of a copy that was cut short, and somebody seems to have worked in it since.';
  return refusal('ENOTEMPTY', 'clear away', locationOfSlot(slot), cause, 'Take what you need, and delete it.');
}

/**
 * For a folder that was left lying. Its files have their real names, so somebody may have taken it for theirs. It is
 * then kept under another name, and the notice of that is returned.
 */
export async function sweepTemporaryFolder(parent: Folder, temporaryName: string, stat: FileInfo) {
  const entered = await parent.enterTemporary(temporaryName, stat);
  return entered.during(async (): Promise<FsError | undefined> => {
    if (!hasBreak(await changeTimesIn(entered)))
      return discardTree(parent, temporaryName, entered).then(() => undefined);
    const name = `rescued${temporaryName}`;
    await parent.publish(temporaryName, name);
    return rescued({ folder: parent, name });
  });
}
