import { app, BrowserWindow, dialog } from 'electron';
import { sentence, type Explanation } from '../base/explain';
import { explainWhole } from '../ipc/server';
import type { EngineThread } from './engine-thread';
import { log } from './log';

/** Longer than the engine waits for a lost host. */
const PATIENCE_MS = 15_000;

function tell(title: string, failures: Explanation[]): void {
  const text = failures.map(sentence).join('\n\n');
  console.error(`${title}\n${text}`);
  dialog.showErrorBox(title, text);
}

export function die(error: unknown): void {
  log.error(error);
  // Before that, Linux gets no dialog.
  void app.whenReady().then(() => {
    tell('Gangway has to stop', [explainWhole(error)]);
    app.exit(1);
  });
}

/** A host that never answers must not leave a process that cannot be ended. */
async function offerToGiveUp(): Promise<void> {
  const { response } = await dialog.showMessageBox({
    type: 'warning',
    message: 'Gangway is still writing to the host',
    detail: 'If you quit now, what has not been written yet is lost.',
    buttons: ['Keep Waiting', 'Quit Anyway'],
    cancelId: 0,
  });
  // An ordinary exit would wait for the thread that is stuck in the call.
  if (response === 1) process.kill(process.pid, 'SIGKILL');
  else setTimeout(() => void offerToGiveUp(), PATIENCE_MS);
}

async function flush(engine: EngineThread, actions: (() => unknown)[]): Promise<void> {
  setTimeout(() => void offerToGiveUp(), PATIENCE_MS);
  const outcomes = await Promise.allSettled(actions.map((action) => Promise.resolve().then(action)));
  for (const outcome of outcomes) {
    if (outcome.status === 'fulfilled') continue;
    log.error(outcome.reason);
    console.error(sentence(explainWhole(outcome.reason)));
  }
  for (const window of BrowserWindow.getAllWindows()) window.hide();
  const failures = await engine.close();
  for (const failure of failures) log.failure(failure);
  if (failures.length > 0) tell('Gangway could not finish everything', failures);
  app.exit(failures.length > 0 ? 1 : 0);
}

/** A signal or a logout comes here too, with no question asked: drafts and the transfer journal keep the work. */
export function flushOnQuit(engine: EngineThread, actions: (() => unknown)[]): void {
  let flushing: Promise<void> | undefined;
  app.on('before-quit', (event) => {
    event.preventDefault();
    flushing ??= flush(engine, actions);
  });
}
