// The main thread. It owns the window and Electron's services, and leaves all work on files to the worker.
import { mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { app, dialog, Menu, protocol, type BrowserWindow } from 'electron';
import { keepCompiledCodeOfStart } from '../base/compiled-code';
import { toFsError } from '../base/errors';
import { widenThreadPool } from '../base/thread-pool';
import { appFolders } from '../base/xdg';
import { parseWindowArguments, type WindowArguments } from '../cli/window/window-arguments';
import { keepRawBytes } from '../cli/process/raw-arguments';
import { CHANNEL, type Reply } from '../ipc/contract/core/wire';
import { Server } from '../ipc/server';
import { hasOldDesktopSupport, isOnWayland } from './compatibility';
import { prepareForWayland } from './electron25/wayland';
import { EngineThread } from './engine-thread';
import type { Shell, ShellFeature } from './feature';
import { ownWords } from './launch';
import { log } from './log';
import { PAGE_SCHEME, servePage } from './page';
import { die, flushOnQuit } from './quitting';
import { connectPage } from './router';
import { createWindow, shapeFile, shapeOf } from './window';
import { windowService } from './window-service';

widenThreadPool();

const DIST = fileURLToPath(new URL('.', import.meta.url));

const features = Object.values(import.meta.glob<ShellFeature>('./features/*.ts', { eager: true, import: 'default' }));
const schemes = features.flatMap((feature) => feature.schemes ?? []);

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
  if (isOnWayland() && hasOldDesktopSupport()) prepareForWayland();
  const notify = (error: unknown): void => {
    log.error(error);
    engine.notify(error);
  };
  // Electron's own answer is a dialog that stops this thread until it is closed.
  process.on('uncaughtException', notify);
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
  servePage(join(DIST, 'renderer'), schemes);
  for (const { scheme, handle } of schemes) protocol.handle(scheme, (request) => handle(request, shell));
  const services = [windowService(window, launch), ...features.flatMap(({ start }) => start?.(shell) ?? [])];
  connectPage(window.webContents, new Server(services, replyToPage, log.error), engine, () => {
    dialog.showErrorBox('The window keeps crashing', 'Gangway will save its work and quit.');
    app.quit();
  });
  keepCompiledCodeOfStart();
}

function keepChromiumFilesInState(): void {
  const path = join(appFolders().state, 'chromium');
  try {
    // `setPath` may throw for a folder that is missing.
    mkdirSync(path, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw toFsError(error, { operation: 'make the folder', path });
  }
  app.setPath('userData', path);
}

/** All before its first `await` happens before Electron is ready, as it must. */
async function start(words: string[]): Promise<void> {
  keepChromiumFilesInState();
  const launch = parseWindowArguments(words);
  if (!launch) {
    // Another command, a call for help or a mistake: the command line answers, and ends the process.
    process.argv = [process.execPath, join(DIST, 'gangway.cjs'), ...words];
    createRequire(import.meta.url)('./gangway.cjs');
  } else if (app.requestSingleInstanceLock({ launch: JSON.stringify(launch) })) {
    // With VirtualBox's 3D acceleration, accelerated windows have come up black.
    if (!app.commandLine.hasSwitch('enable-gpu')) app.disableHardwareAcceleration();
    protocol.registerSchemesAsPrivileged([
      PAGE_SCHEME,
      ...schemes.map(({ scheme, privileges }) => ({ scheme, privileges })),
    ]);
    Menu.setApplicationMenu(null);
    await run(launch);
  } else {
    app.exit(0);
  }
}

start(ownWords(keepRawBytes(process.argv), process.defaultApp)).catch(die);
