// What the user is told, and what is logged, when a part of Gangway itself fails.
import fs from 'node:fs';
import { join } from 'node:path';
import { logPath } from '../../electron/base/log';
import { sendAcross } from '../support/transfers';
import { expect, test, type Gangway } from '../support/window';

const logOf = ({ env }: Gangway) => fs.readFileSync(logPath(join(env.XDG_STATE_HOME, 'gangway')), 'utf8');

/** A native dialog would wait for a click, so it writes its words down instead. */
async function recordDialogs({ app, root }: Gangway): Promise<() => string> {
  const file = join(root, 'dialogs');
  await app.evaluate(({ dialog }, file) => {
    const { appendFileSync } = process.getBuiltinModule?.('fs') ?? process.mainModule!.require('fs');
    dialog.showErrorBox = (title, text) => appendFileSync(file, `${title}: ${text}\n`);
  }, file);
  return () => fs.readFileSync(file, 'utf8');
}

/** Runs `expression` on the engine's thread, through Node's debugger. */
const inWorker = ({ app }: Gangway, expression: string) =>
  app.evaluate((_, expression) => {
    const { Session } = process.getBuiltinModule?.('inspector') ?? process.mainModule!.require('inspector');
    const session = new Session();
    session.connect();
    session.once('NodeWorker.attachedToWorker', ({ params: { sessionId } }: { params: { sessionId: string } }) => {
      const message = JSON.stringify({ id: 1, method: 'Runtime.evaluate', params: { expression } });
      setImmediate(() => session.post('NodeWorker.sendMessageToWorker', { sessionId, message }));
    });
    session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
  }, expression);

test('shows an uncaught error of either thread and works on, but does not outlive the engine', async ({ launch }) => {
  const gangway = await launch({ share: { 'folder/file': '' } });
  const alerts = gangway.page.getByRole('alert');
  await inWorker(gangway, "setTimeout(() => { throw new RangeError('astray in the worker'); })");
  await expect(alerts.filter({ hasText: 'astray in the worker' })).toBeVisible();
  await gangway.app.evaluate(() => void setTimeout(() => JSON.parse('astray in main')));
  await expect(alerts.filter({ hasText: 'JSON' })).toBeVisible();
  await gangway.left.open('folder');
  await expect(gangway.left.names).toHaveText(['file']);

  const dialogs = await recordDialogs(gangway);
  await inWorker(gangway, 'setTimeout(() => process.exit(7))');
  await gangway.ended();
  expect(dialogs()).toMatch(/^Gangway has to stop: .*file engine has stopped \(status 7\)\. Start Gangway again/);
  expect(logOf(gangway)).toMatch(
    /worker.*\n +RangeError\n[^]*main.*\n +SyntaxError\n[^]*main.*keep the engine running/,
  );
  expect(logOf(gangway)).not.toContain('astray');
});

test('logs a failed transfer, and gives up on a page that keeps crashing', async ({ launch }) => {
  const gangway = await launch({
    home: { 'cargo.txt': 'cargo' },
    ownHost: { freeBytes: 0, hidesFreeBytes: true },
  });
  await gangway.right.select('cargo.txt');
  await sendAcross(gangway);
  await expect(() => expect(logOf(gangway)).toMatch(/worker\[\d+\] ENOSPC .*cargo\.txt/)).toPass();

  const dialogs = await recordDialogs(gangway);
  await gangway.app.evaluate(({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    const kill = () => process.kill(webContents.getOSProcessId(), 'SIGKILL');
    webContents.on('did-navigate', kill);
    setImmediate(kill);
  });
  await gangway.ended();
  expect(dialogs()).toMatch(/^The window keeps crashing/);
  expect(logOf(gangway)).toMatch(/main\[\d+\] renderer gone: killed/);
});
