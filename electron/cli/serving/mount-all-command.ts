// `gangway mount --all`: the life of the process. What it mounts is decided by MountService.
import { setTimeout } from 'node:timers/promises';
import { controlFolder } from '../../app/mounting/control/protocol';
import { hostKey } from '../../app/mounting/control/host-identity';
import { serviceRecord } from '../../app/mounting/control/service-record';
import { ownCommand } from '../../app/mounting/own-command';
import { MountService } from '../../app/mounting/serving/mount-service';
import { keepUnderstudy } from '../../app/mounting/serving/understudy';
import type { Workspace } from '../../app/workspace';
import { systemClock } from '../../base/clock';
import { FsError, stated } from '../../base/errors';
import { Fusermount } from '../../fuse/fusermount';
import { catchStopSignal } from '../process/interruption';
import { reportLoss, unmountAll } from './mount-command';
import { note, reportError } from '../output/terminal';

const REVIEW_MS = 1000;
/** The window that has started this process needs a moment to find it. */
const FIRST_CLIENT_PATIENCE_MS = 10_000;

function alreadyRunning(): FsError {
  const reason = stated(
    'Another “gangway mount --all” serves this host. The window or the login may have started it.',
    'It follows the settings, so there is nothing to do. “gangway doctor” names it.',
  );
  return new FsError('EBUSY', { operation: 'mount the shares', reason });
}

/** One that was told to end has removed its record, but waits for as long as a program uses a mount. */
async function claimHost(workspace: Workspace): Promise<void> {
  const claim = () => controlFolder(workspace.folders).claimForLife(hostKey(workspace.host));
  for (let isFirst = true; !(await claim()); isFirst = false) {
    if (await serviceRecord(workspace).read()) throw alreadyRunning();
    if (isFirst) note('Another “gangway mount --all” is ending. Waiting for it.');
  }
}

async function followHost(workspace: Workspace, service: MountService): Promise<void> {
  workspace.watchShares((shares) => void service.hearOfShares(shares));
  const { shares, diagnosis } = await workspace.status();
  if (diagnosis && diagnosis.kind !== 'no-shares') note(`${diagnosis.title}. ${diagnosis.cause} Waiting for the host.`);
  else await service.hearOfShares(shares);
}

/** Returns once there is a reason to end. */
async function serve(service: MountService, whileNeeded: boolean): Promise<void> {
  const { control } = service;
  const signals = catchStopSignal();
  const patientUntilMs = systemClock.nowMs() + FIRST_CLIENT_PATIENCE_MS;
  const isAwaited = () => control.hasClients || (!control.hasHadClient && systemClock.nowMs() < patientUntilMs);
  const signalled = new AbortController();
  void signals.caught.then(() => signalled.abort());
  try {
    while (!signalled.signal.aborted) {
      if (!(await control.canBeFound())) return note('Its socket has been removed, as at logout. Unmounting.');
      await service.review();
      if (whileNeeded && !service.hasWork && !isAwaited()) return;
      await setTimeout(REVIEW_MS, undefined, { signal: signalled.signal }).catch(() => undefined);
    }
  } finally {
    signals.release();
  }
}

/** With `whileNeeded`, it also ends once no share is to be mounted and no window is connected. */
export async function mountAllCommand(workspace: Workspace, whileNeeded: boolean): Promise<number> {
  await Fusermount.find();
  const folder = controlFolder(workspace.folders);
  await claimHost(workspace);
  const service = new MountService(workspace, {
    onMounted: (share, point) => note(`${share}: is mounted on ${point}.`),
    onUnmounted: (share) => note(`${share}: is unmounted.`),
    onProblem: reportError,
    onLoss: reportLoss,
  });
  await service.start();
  await service.control.listen(folder);
  const [, script = '', ...args] = process.argv;
  // One that runs in a terminal or as a unit has somebody to start it again.
  const dismissUnderstudy = whileNeeded ? keepUnderstudy([...ownCommand(script), ...args]) : undefined;
  try {
    void followHost(workspace, service);
    await serve(service, whileNeeded);
    dismissUnderstudy?.();
    const [status] = await Promise.all([unmountAll(service.served), service.stop()]);
    await service.sealBareFolders();
    return status;
  } finally {
    await service.control.close();
  }
}
