// A command that reads or changes files, beside the processes that serve mounts. It keeps in step as the window does.
import { isSameShare } from '../../settings/share-names';
import type { Workspace } from '../workspace';
import { MountProcesses } from './control/mount-processes';
import { controlFolder } from './control/protocol';
import { mountsOfHost, Neighbourhood } from './neighbourhood';

const ignore = () => undefined;

/**
 * Heeds the processes that run at its start. If there is none, that has cost one listing of a folder. A command that
 * `lasts` heeds those that start later too.
 */
export async function besideMounts<T>(workspace: Workspace, command: () => Promise<T>, lasts = false): Promise<T> {
  const processes = new MountProcesses(controlFolder(workspace.folders), { onChange: ignore, onEnd: ignore });
  await (lasts ? processes.follow() : processes.search());
  if (!lasts && processes.all().length === 0) return command();
  const neighbourhoods: Neighbourhood[] = [];
  workspace.mounts.attach({
    mounted(mount) {
      const found = () =>
        mountsOfHost(processes, workspace.host).filter(({ share }) => isSameShare(share, mount.share.name));
      const neighbourhood = new Neighbourhood(mount, found);
      neighbourhoods.push(neighbourhood);
      mount.heed(neighbourhood);
      return Promise.resolve();
    },
    applied: () => Promise.resolve(),
  });
  try {
    return await command();
  } finally {
    await Promise.all(neighbourhoods.map((neighbourhood) => neighbourhood.tellChanges()));
    processes.close();
  }
}
