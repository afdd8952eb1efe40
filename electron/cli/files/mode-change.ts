// chmod's MODE: an octal number, or clauses such as `u+x,go-w`.

export type ModeChange = (mode: number, isFolder: boolean) => number;

export const MODE_BITS = 0o7777;
/** A folder keeps these unless the mode names them, as with coreutils: they say whose its new entries become. */
const SET_ID_BITS = 0o6000;
const WHO_BITS: Record<string, number> = { u: 0o4700, g: 0o2070, o: 0o1007, a: MODE_BITS };
const PERMISSION_BITS: Record<string, number> = { r: 0o444, w: 0o222, x: 0o111, s: SET_ID_BITS, t: 0o1000 };
const CLASS_SHIFT: Record<string, number> = { u: 6, g: 3, o: 0 };
const NUMBER = /^0*[0-7]{1,4}$/;
const CLAUSE = /^([ugoa]*)((?:[-+=](?:[ugo]|[rwxXst]*))+)$|^[-+=]0*[0-7]{1,4}$/;

const union = (letters: string, bits: Record<string, number>) =>
  Array.from(letters).reduce((sum, letter) => sum | (bits[letter] ?? 0), 0);

function permissionBits(letters: string, mode: number, isFolder: boolean): number {
  const shift = CLASS_SHIFT[letters];
  if (shift !== undefined) return ((mode >> shift) & 0o7) * 0o111;
  const searchable = letters.includes('X') && (isFolder || (mode & 0o111) !== 0);
  return union(letters, PERMISSION_BITS) | (searchable ? 0o111 : 0);
}

/** `=` clears all of `scope` first. */
const operate = (mode: number, operator: string, bits: number, scope: number) =>
  operator === '-' ? mode & ~bits : (operator === '=' ? mode & ~scope : mode) | bits;

function applyClause([clause, who, actions]: RegExpExecArray, before: number, isFolder: boolean, umask: number) {
  if (actions === undefined) return operate(before, clause.charAt(0), parseInt(clause.slice(1), 8), MODE_BITS);
  const scope = union(who || 'a', WHO_BITS);
  let mode = before;
  for (const [, operator = '', letters = ''] of actions.matchAll(/([-+=])([^-+=]*)/g)) {
    const bits = permissionBits(letters, mode, isFolder) & scope & (who ? ~0 : ~umask);
    mode = operate(mode, operator, bits, isFolder ? scope & ~SET_ID_BITS : scope);
  }
  return mode;
}

/** Undefined if the text is no mode. A clause that names nobody spares the bits in `umask`. */
export function parseModeChange(text: string, umask: number): ModeChange | undefined {
  if (NUMBER.test(text))
    return (before, isFolder) => parseInt(text, 8) | (isFolder && text.length < 5 ? before & SET_ID_BITS : 0);
  const clauses = text.split(',').map((clause) => CLAUSE.exec(clause));
  if (!clauses.every((clause) => clause !== null)) return undefined;
  return (before, isFolder) =>
    clauses.reduce((mode, clause) => applyClause(clause, mode, isFolder, umask), before & MODE_BITS);
}
