// Dialogs that the user has not just asked for, such as a job's question. Such a dialog must neither take the keyboard
// from other work nor be answered by keys that were meant for that work.
//
// It opens only while the user is doing nothing else. It takes no answer until it has been on the screen for a moment.
// And at the first key that means nothing to it, it steps back and passes that key on.
import type { Component, VNode } from 'vue';
import { openDialog, openDialogs } from './dialogs';
import { currentMenu } from './menus';

/** A hand that is already on its way needs about this long to stop. */
const SETTLE_MS = 400;
/** Keys that follow each other within this time are one run of typing. */
const TYPING_PAUSE_MS = 1000;

const MODIFIERS = ['Shift', 'Control', 'Alt', 'AltGraph', 'Meta', 'CapsLock'];
const DIALOG_KEYS = ['Enter', ' ', 'Escape', 'Tab', 'ArrowLeft', 'ArrowRight'];
const TEXT_FIELDS = 'input:not([type=checkbox], [type=radio]), textarea, select, [contenteditable]';

const isWithin = (target: EventTarget | null, selector: string): boolean =>
  target instanceof Element && target.closest(selector) !== null;

function swallow(event: Event): void {
  event.preventDefault();
  event.stopImmediatePropagation();
}

let inputCount = 0;
let lastTyped = { atMs: -Infinity, inputCount: 0 };

/** Any dialog may open late, as that of a failed save does. The spaces of someone who types on press no button in it. */
function watchKey(event: KeyboardEvent): void {
  const { key, target, timeStamp } = event;
  if (MODIFIERS.includes(key)) return;
  const isOnButton = isWithin(target, 'dialog button');
  const isMidRun = timeStamp - lastTyped.atMs < TYPING_PAUSE_MS;
  const isStray = isOnButton && isMidRun && (key === ' ' || (key === 'Enter' && lastTyped.inputCount === inputCount));
  const isCharacter = /^.$/u.test(key) && !event.ctrlKey && !event.altKey && !event.metaKey;
  const isText = isOnButton ? key !== ' ' : isWithin(target, TEXT_FIELDS) && !isWithin(target, 'dialog');
  inputCount++;
  if (isStray || (isCharacter && isText)) lastTyped = { atMs: timeStamp, inputCount };
  if (isStray) swallow(event);
}

addEventListener('keydown', watchKey, true);
addEventListener('pointerdown', () => inputCount++, true);

/** A moment at which the user attended to something. */
export interface Attention {
  inputCount: number;
  /** Until then a dialog may open even over a text field. */
  expectsUntilMs: number;
}

/** Someone who has just answered one question `expectsMore`. */
export const attentionNow = ({ expectsMore = false } = {}): Attention => ({
  inputCount,
  expectsUntilMs: expectsMore ? performance.now() + TYPING_PAUSE_MS : 0,
});

/** Whether the user has turned to nothing else since. */
export const isStillWaiting = (since: Attention): boolean =>
  since.inputCount === inputCount &&
  openDialogs.length === 0 &&
  !currentMenu.value &&
  (!isWithin(document.activeElement, TEXT_FIELDS) || performance.now() < since.expectsUntilMs);

/** Until the user turns to the dialog, or `over` aborts. */
function guard(dialog: HTMLDialogElement, over: AbortSignal, stepBack: () => void): void {
  const preferred = document.activeElement;
  let settling: ReturnType<typeof setTimeout> | undefined;
  let hasAttention = false;

  function settle(): void {
    settling = undefined;
    dialog.style.pointerEvents = '';
    if (document.activeElement === dialog && preferred instanceof HTMLElement) preferred.focus();
  }

  function holdOff(): void {
    clearTimeout(settling);
    settling = setTimeout(settle, SETTLE_MS);
    Object.assign(dialog.style, { pointerEvents: 'none', outline: 'none' });
    dialog.tabIndex = -1;
    dialog.focus();
  }

  function passOn(event: KeyboardEvent): void {
    event.stopImmediatePropagation();
    stepBack();
    // Closing it at once gives the focus back in time for the character.
    dialog.close();
    if (document.activeElement?.dispatchEvent(new KeyboardEvent('keydown', event)) === false) event.preventDefault();
  }

  function onKey(event: KeyboardEvent): void {
    if (hasAttention || MODIFIERS.includes(event.key) || !isWithin(event.target, 'dialog')) return;
    if (isWithin(event.target, TEXT_FIELDS)) hasAttention = true;
    else if (!DIALOG_KEYS.includes(event.key)) passOn(event);
    else if (settling === undefined && !event.repeat) hasAttention = true;
    else {
      swallow(event);
      holdOff();
    }
  }

  holdOff();
  addEventListener('keydown', onKey, { capture: true, signal: over });
  dialog.addEventListener('pointerdown', () => (hasAttention ||= settling === undefined), { signal: over });
  over.addEventListener('abort', () => clearTimeout(settling));
}

/** As `openDialog`, for a component that is loaded already. Ask `isStillWaiting` first. */
export async function openUnasked<Result>(
  component: Component,
  props: object,
  signal: AbortSignal,
): Promise<Result | 'stepped-back' | undefined> {
  const over = new AbortController();
  signal.addEventListener('abort', () => over.abort(), { once: true });
  const onVnodeMounted = ({ el }: VNode) => guard(el as HTMLDialogElement, over.signal, () => over.abort());
  const result = await openDialog<Result>(component, { ...props, onVnodeMounted }, over.signal);
  const hasSteppedBack = over.signal.aborted && !signal.aborted;
  over.abort();
  return hasSteppedBack ? 'stepped-back' : result;
}
