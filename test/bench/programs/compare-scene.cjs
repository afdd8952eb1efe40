// The scene of window-probe.cjs that compares two folders. It runs in the page, so it can use nothing from outside.
module.exports = async function play(_scene, folder, entryCount) {
  const { document, requestAnimationFrame, MouseEvent, KeyboardEvent } = globalThis;
  const frame = () => new Promise(requestAnimationFrame);

  /** Acts in each frame until `isOver`. Gives the time that took, and the longest from one frame to the next. */
  async function timed(isOver, act = () => {}) {
    await frame();
    const startMs = performance.now();
    let longestMs = 0;
    for (let frames = 0, lastMs = startMs; !isOver(frames); frames++) {
      act(frames);
      await frame();
      longestMs = Math.max(longestMs, performance.now() - lastMs);
      lastMs = performance.now();
    }
    return { longestMs, totalMs: performance.now() - startMs };
  }
  const once = (act) => (frames) => frames === 0 && act();
  const named = (within, text) =>
    [...(within?.querySelectorAll('.name') ?? [])].find(({ textContent }) => textContent.startsWith(text));

  // The left pane last, so that the arrows point away from it.
  for (const index of [1, 0]) {
    const pane = () => document.querySelectorAll('.pane')[index];
    await timed(() => named(pane(), folder));
    const name = named(pane(), folder);
    for (const type of ['mousedown', 'dblclick']) name.dispatchEvent(new MouseEvent(type, { bubbles: true }));
    await timed(() => named(pane(), 'dir') && pane().ariaBusy !== 'true');
  }
  await new Promise((resolve) => setTimeout(resolve, 1000));

  const list = () => document.querySelector('.checklist');
  const click = (label) => document.querySelector(`[aria-label="${label}"]`).click();
  const comparing = await timed(
    () => named(list(), 'dir'),
    once(() => click('Compare Panes')),
  );
  if (Number(list().ariaRowCount) !== entryCount + 1) throw new Error(`The list has ${list().ariaRowCount} rows.`);
  if (!list().querySelector('[aria-label="Copy to the right"]')) throw new Error('Nothing would be copied.');

  const scroll = (stepPx) =>
    timed(
      (frames) => frames === 120,
      () => (list().scrollTop += stepPx),
    );
  const wheel = await scroll(120);
  const drag = await scroll(list().scrollHeight / 120);
  await timed(() => list().querySelector(`[aria-rowindex="${entryCount + 1}"]`));

  const press = (key, more) => list().dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true, ...more }));
  press('a', { ctrlKey: true });
  const turning = await timed(
    () => document.querySelector('.totals').textContent.includes('Nothing') && !list().querySelector(':checked'),
    once(() => press('ArrowLeft')),
  );
  return {
    listedMs: comparing.totalMs,
    comparingFrameMs: comparing.longestMs,
    frameMs: Math.max(wheel.longestMs, drag.longestMs, turning.longestMs),
    turnedMs: turning.totalMs,
  };
};
