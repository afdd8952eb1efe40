// Keys are written as the user reads them: `Ctrl+Shift+N`, `Alt+Left`, `F2`, `Space`. Modifiers go Ctrl, Alt, Shift.

type Stroke = Pick<KeyboardEvent, 'key' | 'code' | 'ctrlKey' | 'altKey' | 'shiftKey' | 'metaKey'>;

function nameOfKey({ key, code, ctrlKey }: Stroke): string {
  if (key === ' ') return 'Space';
  // A French keyboard has it on the key of 6.
  if (key === '-') return key;
  if (key.length > 1) return key.replace('Arrow', '');
  // On a Cyrillic or Greek layout, or where digits need Shift, shortcuts go by the key's position.
  const position = /^(?:Key|Digit)(.)$/.exec(code)?.[1];
  const byPosition = ctrlKey && position !== undefined && (code.startsWith('Digit') || /\P{ASCII}/u.test(key));
  return byPosition ? position : key.toUpperCase();
}

export function keysOf(stroke: Stroke): string {
  const name = nameOfKey(stroke);
  // Shift is already part of a sign such as `?`.
  const shift = stroke.shiftKey && /^\w/.test(name);
  const modifiers = [stroke.metaKey && 'Super', stroke.ctrlKey && 'Ctrl', stroke.altKey && 'Alt', shift && 'Shift'];
  return [...modifiers.filter(Boolean), name].join('+');
}
