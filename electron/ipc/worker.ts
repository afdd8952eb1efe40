// The worker thread of the main process. Everything below the shell runs here, so nothing it does stalls the window.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parentPort, workerData } from 'node:worker_threads';
import { Mounting } from '../app/mounting/mounting';
import { ownCommand } from '../app/mounting/own-command';
import { Workspace } from '../app/workspace';
import { keepCompiledCodeOfStart } from '../base/compiled-code';
import type { Explanation } from '../base/explain';
import { Log } from '../base/log';
import { UnfinishedSaves } from '../documents/saving/unfinished-saves';
import type { Backend, ServiceFactory } from './backend';
import { RemoteError } from './contract/core/wire';
import { Handout } from './handout';
import { Notices } from './notices';
import { explainWhole, Server } from './server';
import type { FromWorker, ToWorker, WorkerSetup } from './worker-messages';

/** One job with thousands of failures must not push all else out of the log. */
const LOGGED_PER_JOB = 10;

const post = (message: FromWorker): void => parentPort?.postMessage(message);

const log = new Log('worker');
const notices = new Notices(log);
// Dying of a stray error would drop whatever has not been written back yet.
process.on('uncaughtException', notices.raise);
process.on('unhandledRejection', notices.raise);

const workspace = new Workspace({ ...(workerData as WorkerSetup), interactive: true, onNotice: notices.raise });
workspace.jobs.onChange(({ summary }) => summary?.failures.slice(0, LOGGED_PER_JOB).forEach((one) => log.failure(one)));
const closeActions: (() => unknown)[] = [];
const saves = new UnfinishedSaves(join(workspace.folders.state, 'saves.json'), workspace.resolve, notices.raise);
void saves.clearAway();
const cli = join(fileURLToPath(new URL('.', import.meta.url)), 'gangway.cjs');
const mounting = new Mounting(workspace, ownCommand(cli));
const handout = new Handout({ workspace, mounting, saves, onNotice: notices.raise });
closeActions.push(() => handout.close());
const backend: Backend = {
  workspace,
  notices,
  saves,
  mounting,
  handout,
  beforeClose: (action) => closeActions.push(action),
};

const factories = import.meta.glob<ServiceFactory | ServiceFactory[]>('./handlers/*.ts', {
  eager: true,
  import: 'default',
});
const services = Object.values(factories)
  .flat()
  .map((create) => create(backend));

const serverFor = (to: 'page' | 'shell'): Server =>
  new Server(
    services.filter(({ contract }) => to === 'shell' || contract.audience === 'page'),
    (reply) => post({ type: 'reply', to, reply }),
    log.error,
  );
const servers = { page: serverFor('page'), shell: serverFor('shell') };

async function close(): Promise<void> {
  const failures: Explanation[] = [];
  for (const action of [...closeActions, () => workspace.close(), () => mounting.close()]) {
    try {
      await action();
    } catch (error) {
      failures.push(explainWhole(error));
    }
  }
  post({ type: 'closed', failures });
}

keepCompiledCodeOfStart();

let closing = false;

parentPort?.on('message', (message: ToWorker) => {
  if (closing) return;
  switch (message.type) {
    case 'request':
      return servers[message.from].receive(message.request);
    case 'page-gone':
      return servers.page.cancelAll();
    case 'notice':
      return notices.raise(new RemoteError(message.notice));
    case 'close':
      closing = true;
      for (const server of Object.values(servers)) server.cancelAll();
      return void close();
  }
});
