// chmod's MODE: an octal number, or clauses such as `u+x,go-w`.

export type ModeChange = (mode: number, isFolder: boolean) => number;

const WHO_BITS: Record<string, number> = { u: 0o4700, g: 0o2070, o: 0o1007, a: 0o7777 };
const PERMISSION_BITS: Record<string, number> = { r: 0o444, w: 0o222, x: 0o111, s: 0o6000, t: 0o1000 };
const CLASS_SHIFT: Record<string, number> = { u: 6, g: 3, o: 0 };
const CLAUSE = /^([ugoa]*)((?:[-+=](?:[ugo]|[rwxXst]*))+)$/;

const union = (letters: string, bits: Record<string, number>) =>
  Array.from(letters).reduce((sum, letter) => sum | (bits[letter] ?? 0), 0);

function permissionBits(letters: string, mode: number, isFolder: boolean): number {
  const shift = CLASS_SHIFT[letters];
  if (shift !== undefined) return ((mode >> shift) & 0o7) * 0o111;
  const searchable = letters.includes('X') && (isFolder || (mode & 0o111) !== 0);
  return union(letters, PERMISSION_BITS) | (searchable ? 0o111 : 0);
}

/** Undefined if the text is no mode. A clause that names nobody spares the bits in `umask`. */
export function parseModeChange(text: string, umask: number): ModeChange | undefined {
  if (/^0*[0-7]{1,4}$/.test(text)) return () => parseInt(text, 8);
  const clauses = text.split(',').map((clause) => CLAUSE.exec(clause));
  if (clauses.includes(null)) return undefined;
  return (before, isFolder) => {
    let mode = before & 0o7777;
    for (const [, who = '', actions = ''] of clauses.filter((clause) => clause !== null)) {
      const scope = union(who || 'a', WHO_BITS);
      for (const [, operator, letters = ''] of actions.matchAll(/([-+=])([^-+=]*)/g)) {
        const bits = permissionBits(letters, mode, isFolder) & scope & (who ? ~0 : ~umask);
        mode = operator === '-' ? mode & ~bits : (operator === '=' ? mode & ~scope : mode) | bits;
      }
    }
    return mode;
  };
}
