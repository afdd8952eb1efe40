// What `doctor` says of mounts.
import { hostKey } from '../../app/mounting/control/host-identity';
import { MountProcesses } from '../../app/mounting/control/mount-processes';
import { controlFolder, fromFailure } from '../../app/mounting/control/protocol';
import { pointOf } from '../../app/mounting/points';
import type { Workspace } from '../../app/workspace';
import { FsError } from '../../base/errors';
import { explain, sentence } from '../../base/explain';
import { homeFolder } from '../../base/xdg';
import { allowedFolders, refusalOf } from '../../fuse/confinement';
import { Fusermount } from '../../fuse/fusermount';

async function findProcesses({ folders }: Workspace) {
  const ignore = () => undefined;
  const processes = new MountProcesses(controlFolder(folders), { onChange: ignore, onEnd: ignore });
  await processes.search();
  const states = processes.all().flatMap(({ state }) => state ?? []);
  processes.close();
  return states;
}

/** FUSE is optional, so what is wrong with it is a problem only for a share that is set to be mounted. */
export async function examineMounts(workspace: Workspace) {
  const unavailable = await Fusermount.find().then(() => undefined, explain);
  const folders = await allowedFolders(homeFolder());
  const states = await findProcesses(workspace);
  const mounts = states.flatMap(({ pid, mounts }) => mounts.map(({ share, point }) => ({ share, point, pid })));
  // Settings that cannot be read are a problem of their own.
  const wanted = (await workspace.settings.shares().catch(() => [])).filter(({ fuse }) => fuse);
  const confined = wanted.flatMap((settings) => {
    const path = pointOf(settings.name, settings);
    const reason = folders && path.startsWith('/') && refusalOf(path, folders);
    return reason ? [new FsError('EPERM', { operation: 'mount on', path, reason })] : [];
  });
  const failed = states.flatMap(({ problems }) => problems.map(({ failure }) => fromFailure(failure)));
  const problems = [
    ...(unavailable && wanted.length > 0 ? [unavailable] : []),
    ...[...confined, ...failed].map(explain),
  ];
  const service = states.find(({ serves }) => serves === hostKey(workspace.host));
  return {
    json: { fuse: { available: !unavailable, allowedFolders: folders, servicePid: service?.pid }, mounts },
    facts: [
      ...(unavailable ? [['Mounting:', `${unavailable.cause} ${unavailable.remedy}`]] : []),
      ...(folders ? [['Mounting:', `AppArmor lets fusermount3 mount only in ${folders.join(', ')}`]] : []),
      ...(service ? [['Mounting:', `“gangway mount --all” runs as process ${service.pid}`]] : []),
      ...mounts.map(({ share, point, pid }) => ['Mounted:', `${share} on ${point}, by process ${pid}`]),
    ],
    problems: [...new Set(problems.map(sentence))],
  };
}
