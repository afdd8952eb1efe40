// What the processes hold, as /proc and V8 tell it.
import fs from 'node:fs';
import type { Session } from 'node:inspector';
import { MiB } from '../../electron/base/units';
import { servicesOf } from '../support/mount-service';
import type { Rig } from './rig';

/** For what may end while it is being looked at. */
function orNothing(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

const pidsOf = ({ hostProcess, gangway, mountProcess }: Rig) =>
  Object.entries({
    host: hostProcess.pid,
    window: gangway.app.process().pid!,
    mount: mountProcess.child.pid!,
    service: servicesOf(gangway.home)[0],
  });

/** By process and kind. Chromium's shared memory and profile come and go, and are left out. */
export function descriptors(rig: Rig): Record<string, number> {
  const { home, shareFolder, env } = rig.gangway;
  const folders = [home, shareFolder, `${env.XDG_STATE_HOME}/gangway/transfers`, `${env.XDG_STATE_HOME}/gangway/.lock`];
  const counts: Record<string, number> = {};
  for (const [name, pid] of pidsOf(rig)) {
    const targets = fs
      .readdirSync(`/proc/${pid}/fd`)
      .map((fd) => orNothing(() => fs.readlinkSync(`/proc/${pid}/fd/${fd}`)));
    const kinds = { files: folders, sockets: ['socket:'], pipes: ['pipe:'], fuse: ['/dev/fuse'] };
    for (const [kind, starts] of Object.entries(kinds))
      counts[`${name} ${kind}`] = targets.filter((target) => starts.some((start) => target.startsWith(start))).length;
  }
  return counts;
}

/** Every process that was started with the run's folders, which Chromium's helpers name in their arguments. */
export function processesOf({ gangway }: Rig): string[] {
  const read = (pid: string, file: string) => orNothing(() => fs.readFileSync(`/proc/${pid}/${file}`, 'utf8'));
  return fs
    .readdirSync('/proc')
    .filter((pid) => /^\d+$/.test(pid) && read(pid, 'cmdline').includes(gangway.root))
    .map((pid) => read(pid, 'cmdline'));
}

/** Runs in Electron's main thread, and asks its worker. */
async function engineHeapBytes(): Promise<number> {
  const inspector = process.getBuiltinModule?.('node:inspector') ?? process.mainModule!.require('node:inspector');
  const session: Session = new inspector.Session();
  session.connect();
  const sessionId = await new Promise<string>((resolve) => {
    session.once('NodeWorker.attachedToWorker', ({ params }) => resolve(params.sessionId));
    session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
  });
  let answer = '';
  for (const method of ['HeapProfiler.collectGarbage', 'Runtime.getHeapUsage']) {
    answer = await new Promise((resolve) => {
      session.once('NodeWorker.receivedMessageFromWorker', ({ params }) => resolve(params.message));
      session.post('NodeWorker.sendMessageToWorker', { sessionId, message: JSON.stringify({ id: 1, method }) });
    });
  }
  session.disconnect();
  return JSON.parse(answer).result.usedSize;
}

/** The heaps are taken after a collection. Resident memory includes garbage, and the engine's cache of pages. */
export async function memoryMiB(rig: Rig): Promise<Record<string, number>> {
  const { app, page } = rig.gangway;
  const devTools = await page.context().newCDPSession(page);
  await devTools.send('HeapProfiler.collectGarbage');
  const bytes: Record<string, number> = {
    'page heap': (await devTools.send('Runtime.getHeapUsage')).usedSize,
    'engine heap': await app.evaluate(engineHeapBytes),
  };
  await devTools.detach();
  for (const [name, pid] of pidsOf(rig).filter(([name]) => name !== 'host'))
    bytes[`${name} resident`] =
      1024 * Number(/RssAnon:\s*(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))![1]);
  return Object.fromEntries(Object.entries(bytes).map(([name, size]) => [name, Math.round((10 * size) / MiB) / 10]));
}
