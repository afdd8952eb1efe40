// Electron's entry for the benchmark: runs the built app, or an empty window, and watches its page from outside.
// It prints what the scene found as one line of JSON, and quits.
const { app, BrowserWindow, Menu } = require('electron');

const { scene, main, folder, entryCount, stayMs = 0 } = JSON.parse(process.env.GANGWAY_BENCH);

/** Runs in the page. */
async function play(scene, folder, entryCount) {
  const { document, requestAnimationFrame, MutationObserver, MouseEvent } = globalThis;
  const frame = () => new Promise(requestAnimationFrame);
  // A task that is queued during a frame runs once that frame has been painted.
  const painted = () => frame().then(() => globalThis.scheduler.postTask(() => {}, { priority: 'user-blocking' }));
  const pane = () => document.querySelector('.pane');
  const nameStarting = (text) =>
    [...(pane()?.querySelectorAll('.name') ?? [])].find(({ textContent }) => textContent.startsWith(text));
  const until = (isThere) =>
    new Promise((resolve) => {
      const look = () => isThere() && resolve(observer.disconnect());
      const observer = new MutationObserver(look);
      observer.observe(document, { subtree: true, childList: true, characterData: true, attributes: true });
      look();
    });

  if (scene !== 'empty') await until(() => nameStarting(folder));
  await painted();
  if (scene !== 'listing') return { paintedAtMs: Date.now() };

  await new Promise((resolve) => setTimeout(resolve, 1000));
  const openedMs = performance.now();
  for (const type of ['mousedown', 'dblclick']) {
    nameStarting(folder).dispatchEvent(new MouseEvent(type, { bubbles: true }));
  }
  await until(() => nameStarting('entry-'));
  await painted();
  const firstRowsMs = performance.now() - openedMs;

  /** Scrolls by `stepPx` in each frame, and gives the longest time from one frame to the next. */
  async function scroll(stepPx, goOn) {
    let longestMs = 0;
    await frame();
    for (let frames = 0, lastMs = performance.now(); goOn(frames); frames++) {
      pane().querySelector('[data-scroller]').scrollTop += stepPx;
      await frame();
      longestMs = Math.max(longestMs, performance.now() - lastMs);
      lastMs = performance.now();
    }
    return longestMs;
  }
  const loadingFrameMs = await scroll(120, () => pane().ariaBusy === 'true');
  const allRowsMs = performance.now() - openedMs;
  const grid = pane().querySelector('[data-scroller]');
  if (Number(grid.ariaRowCount) !== entryCount + 1) throw new Error(`The pane has ${grid.ariaRowCount} rows.`);
  grid.scrollTop = 0;
  const wheelFrameMs = await scroll(120, (frames) => frames < 120);
  const dragFrameMs = await scroll(grid.scrollHeight / 120, (frames) => frames < 120);
  if (!nameStarting(`entry-${entryCount - 1}.`)) throw new Error('Scrolling did not reach the last row.');
  return { firstRowsMs, allRowsMs, loadingFrameMs, frameMs: Math.max(wheelFrameMs, dragFrameMs) };
}

app.once('web-contents-created', (_event, contents) => {
  contents.once('dom-ready', async () => {
    const script = scene === 'compare' ? require('./compare-scene.cjs') : play;
    const call = `(${script})(...${JSON.stringify([scene, folder, entryCount])}).catch((error) => ({ error: error.message }))`;
    console.log(JSON.stringify(await contents.mainFrame.executeJavaScript(call)));
    setTimeout(() => app.exit(), stayMs);
  });
});

if (scene === 'empty') {
  // Whatever makes the app's own window open sooner is done here too.
  app.disableHardwareAcceleration();
  Menu.setApplicationMenu(null);
  void app.whenReady().then(() => {
    const window = new BrowserWindow({
      width: 1180,
      height: 740,
      webPreferences: { sandbox: true, spellcheck: false },
    });
    return window.loadURL('about:blank');
  });
} else require(main);
