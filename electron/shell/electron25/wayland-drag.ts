// On Wayland, Electron 25's `startDrag` offers `text/uri-list` and then sends nothing for it, which crashes Nautilus.
// But Chromium offers that format for any drag that has files, and sends the drag's text for a format that it cannot
// make. So the page starts a drag of its own, with the files in it and their URIs as its text.
import type { WebContents } from 'electron';

const ID = 'drag-carrier';
const PRESS = { x: 4, y: 4, button: 'left' } as const;

/** Runs in the page, from its source text. Resolves when the drag is over, or has failed to begin. */
function carry(id: string, uriList: string): Promise<void> {
  const input = document.getElementById(id) as HTMLInputElement;
  const sheet = document.body.appendChild(document.createElement('div'));
  sheet.draggable = true;
  sheet.style.cssText = `position: fixed; top: 0; left: 0; z-index: 2147483647; width: 22px; height: 28px;
    border: 2px solid #1a69c7; border-radius: 2px 8px 2px 2px; background: white`;
  return new Promise<void>((resolve) => {
    const impatience = setTimeout(resolve, 5000);
    sheet.addEventListener('dragend', () => resolve());
    sheet.addEventListener('dragstart', ({ dataTransfer }) => {
      clearTimeout(impatience);
      if (!dataTransfer) return;
      for (const file of input.files ?? []) dataTransfer.items.add(file);
      dataTransfer.setData('text/plain', uriList);
      dataTransfer.effectAllowed = 'copy';
      setTimeout(() => (sheet.style.visibility = 'hidden'));
    });
  }).finally(() => [sheet, input].forEach((element) => element.remove()));
}

/** The mouse button must be down. Resolves when the drag is over. */
export async function dragFromPage(contents: WebContents, files: string[], uriList: string): Promise<void> {
  const inspector = contents.debugger;
  const evaluate = (expression: string) =>
    inspector.sendCommand('Runtime.evaluate', { expression, awaitPromise: true }) as Promise<{ result: object }>;
  // Only the debugger can give a page files that the user has not picked.
  inspector.attach();
  try {
    const input = JSON.stringify({ id: ID, type: 'file', multiple: true, hidden: true });
    const { result } = await evaluate(
      `document.body.appendChild(Object.assign(document.createElement('input'), ${input}))`,
    );
    await inspector.sendCommand('DOM.setFileInputFiles', { ...result, files });
    const ended = evaluate(`(${carry.toString()})(${JSON.stringify(ID)}, ${JSON.stringify(uriList)})`);
    // Input takes another way to the page, and must not overtake the sheet.
    await evaluate('0');
    contents.sendInputEvent({ type: 'mouseDown', ...PRESS, clickCount: 1 });
    contents.sendInputEvent({ type: 'mouseMove', ...PRESS, x: 20, y: 20, modifiers: ['leftbuttondown'] });
    await ended;
  } finally {
    inspector.detach();
  }
}
