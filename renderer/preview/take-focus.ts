/** Content takes the focus from the stage that waited for it, but not from a button that the user has gone to. */
export function takeFocus(content: HTMLElement): void {
  if (document.activeElement?.contains(content)) content.focus();
}
