const FOCUSABLE = 'button:enabled, input:enabled, select:enabled, a[href], summary, [tabindex]';

/** Whether Tab would take the focus out of `area`, since nothing in it comes after what has the focus. */
export function isAtLastStop(area: Element): boolean {
  const stops = [...area.querySelectorAll<HTMLElement>(FOCUSABLE)].filter(
    (stop) => stop === document.activeElement || (stop.tabIndex >= 0 && stop.offsetParent !== null),
  );
  return stops.at(-1) === document.activeElement;
}
