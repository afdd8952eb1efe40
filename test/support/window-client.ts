// The IPC contract, asked from a test through the real page and its preload.
import type { Page } from '@playwright/test';
import { Connection } from '../../electron/ipc/contract/core/client';
import type { Bridge, Reply } from '../../electron/ipc/contract/core/wire';

/** The page numbers its own requests from a random start, far above these. */
const MAX_ID = 2 ** 30;

/** When the page goes, whatever is unanswered fails with ENOTCONN. */
export async function connectThrough(page: Page): Promise<Connection> {
  const unanswered = new Set<number>();
  const words = { operation: 'ask', summary: 'No answer.', cause: 'The window has gone.', remedy: '' };
  const abandon = (id: number) =>
    connection.receive({ id, type: 'failed', explanation: { code: 'ENOTCONN', ...words } });
  const connection = new Connection((request) => {
    if (request.type === 'open') unanswered.add(request.id);
    if (request.type === 'cancel') unanswered.delete(request.id);
    page
      .evaluate((message) => (window as unknown as { gangway: Bridge }).gangway.send(message), request)
      .catch(() => abandon(request.id));
  });
  page.on('close', () => unanswered.forEach(abandon));
  await page.exposeFunction('replyToTest', (reply: Reply) => {
    if (reply.type !== 'item') unanswered.delete(reply.id);
    connection.receive(reply);
  });
  await page.evaluate((maxId) => {
    const { gangway, replyToTest } = window as unknown as { gangway: Bridge; replyToTest(reply: Reply): void };
    gangway.listen((reply) => reply.id < maxId && replyToTest(reply));
  }, MAX_ID);
  return connection;
}
