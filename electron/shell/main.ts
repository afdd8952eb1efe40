// The main thread. It owns the window and Electron's services, and leaves all work on files to the worker.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { app, dialog, Menu, protocol, type BrowserWindow } from 'electron';
import { sentence, type Explanation } from '../base/explain';
import { appFolders } from '../base/xdg';
import { parseWindowArguments, type WindowArguments } from '../cli/arguments';
import { CHANNEL, type Reply } from '../ipc/contract/core/wire';
import { explainWhole, Server } from '../ipc/server';
import { EngineThread } from './engine-thread';
import type { Shell, ShellFeature } from './feature';
import { ownWords } from './launch';
import { pageScheme } from './page';
import { connectPage } from './router';
import { createWindow, shapeFile, shapeOf } from './window';
import { windowService } from './window-service';

const DIST = fileURLToPath(new URL('.', import.meta.url));

const features = Object.values(import.meta.glob<ShellFeature>('./features/*.ts', { eager: true, import: 'default' }));
const featureSchemes = features.flatMap(({ schemes }) => schemes ?? []);
const schemes = [pageScheme(join(DIST, 'renderer'), featureSchemes), ...featureSchemes];

function tell(title: string, failures: Explanation[]): void {
  const text = failures.map(sentence).join('\n\n');
  console.error(`${title}\n${text}`);
  dialog.showErrorBox(title, text);
}

function die(cause: Explanation): void {
  tell('Gangway has to stop', [cause]);
  app.exit(1);
}

/** A signal or a logout comes here too, with no question asked: drafts and the transfer journal keep the work. */
function flushOnQuit(engine: EngineThread, actions: (() => unknown)[]): void {
  let quitting = false;
  const flush = async (): Promise<void> => {
    const outcomes = await Promise.allSettled(actions.map((action) => Promise.resolve().then(action)));
    for (const outcome of outcomes) {
      if (outcome.status === 'rejected') console.error(sentence(explainWhole(outcome.reason)));
    }
    const failures = await engine.close();
    if (failures.length > 0) tell('Gangway could not finish everything', failures);
    app.exit(failures.length > 0 ? 1 : 0);
  };
  app.on('before-quit', (event) => {
    event.preventDefault();
    if (!quitting) void flush();
    quitting = true;
  });
}

async function run(launch: WindowArguments): Promise<void> {
  let opened: BrowserWindow | undefined = undefined;
  const replyToPage = (reply: Reply): void => {
    if (opened && !opened.isDestroyed() && !opened.webContents.isCrashed()) opened.webContents.send(CHANNEL, reply);
  };
  // The worker connects to the host while Chromium starts.
  const engine = new EngineThread(
    join(DIST, 'worker.cjs'),
    { host: launch.host, options: launch.options },
    { replyToPage, onDeath: die },
  );
  const notify = (error: unknown): void => engine.notify(error);
  process.on('unhandledRejection', notify);
  const closeActions: (() => unknown)[] = [];
  flushOnQuit(engine, closeActions);

  const shapes = shapeFile(notify);
  const [shape] = await Promise.all([shapes.read(), app.whenReady()]);
  const window = (opened = createWindow(join(DIST, 'preload.cjs'), shape));
  closeActions.push(() => shapes.update(() => shapeOf(window)));

  const shell: Shell = {
    window,
    worker: (name) => engine.connection.client(name),
    notify,
    beforeClose: (action) => closeActions.push(action),
  };
  for (const { scheme, handle } of schemes) protocol.handle(scheme, (request) => handle(request, shell));
  const services = [windowService(window, launch), ...features.flatMap(({ start }) => start?.(shell) ?? [])];
  connectPage(window.webContents, new Server(services, replyToPage), engine, () => {
    dialog.showErrorBox('The window keeps crashing', 'Gangway will save its work and quit.');
    app.quit();
  });
}

const words = ownWords(process.argv, process.defaultApp);
const launch = parseWindowArguments(words);
app.setPath('userData', join(appFolders().state, 'chromium'));
if (!launch) {
  // Another command, a call for help or a mistake: the command line answers, and ends the process.
  process.argv = [process.execPath, join(DIST, 'gangway.cjs'), ...words];
  createRequire(import.meta.url)('./gangway.cjs');
} else if (app.requestSingleInstanceLock({ launch: JSON.stringify(launch) })) {
  // With VirtualBox's 3D acceleration, accelerated windows have come up black.
  if (!app.commandLine.hasSwitch('enable-gpu')) app.disableHardwareAcceleration();
  protocol.registerSchemesAsPrivileged(schemes.map(({ scheme, privileges }) => ({ scheme, privileges })));
  Menu.setApplicationMenu(null);
  run(launch).catch((error: unknown) => die(explainWhole(error)));
} else {
  app.exit(0);
}
