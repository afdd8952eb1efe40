// Removing a temporary folder of our own, with what was copied into it.
import type { Folder } from '../../volumes/folder';
import type { Entry } from '../../volumes/volume';
import { handles } from './budget';
import { FILES_AT_ONCE } from './job';
import { Lanes } from './lanes';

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
