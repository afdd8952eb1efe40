import { ipcMain, type WebContents } from 'electron';
import { CHANNEL } from '../ipc/contract/core/wire';
import { requestSchema, type Server } from '../ipc/server';
import type { EngineThread } from './engine-thread';
import { log } from './log';
import { isPageUrl, PAGE_URL } from './page';

/** A page that keeps dying this soon after the last death would only die again. */
const CRASH_LOOP_MS = 10_000;
const MAX_QUICK_CRASHES = 3;

/** Passes the page's requests to whichever thread serves them, and brings a crashed page back. */
export function connectPage(contents: WebContents, local: Server, engine: EngineThread, onHopeless: () => void): void {
  ipcMain.on(CHANNEL, ({ sender, senderFrame }, message: unknown) => {
    if (sender !== contents || senderFrame?.parent !== null || !isPageUrl(senderFrame.url)) return;
    const { data: request } = requestSchema.safeParse(message);
    if (!request) return;
    if (local.serves(request.contract)) local.receive(request);
    else engine.forwardFromPage(request);
  });

  // Only requests end with the page. Transfers belong to the worker, and go on.
  const forgetPage = (): void => {
    local.cancelAll();
    engine.pageGone();
  };
  contents.on('did-navigate', forgetPage);

  let quickCrashes = 0;
  let lastCrashMs = -Infinity;
  contents.on('render-process-gone', (_event, { reason, exitCode }) => {
    log.event(`renderer gone: ${reason}, status ${exitCode}`);
    forgetPage();
    quickCrashes = performance.now() - lastCrashMs < CRASH_LOOP_MS ? quickCrashes + 1 : 0;
    lastCrashMs = performance.now();
    if (quickCrashes >= MAX_QUICK_CRASHES) onHopeless();
    // Chromium is still taking the old process apart while this event is delivered.
    else setImmediate(() => loadPage(contents));
  });

  loadPage(contents);
}

function loadPage(contents: WebContents): void {
  // A load fails when the page crashes or the window closes meanwhile, and both are handled where they are reported.
  if (!contents.isDestroyed()) contents.loadURL(PAGE_URL).catch(() => undefined);
}
