// The patterns of `find -name`. Glob libraries read paths, give meaning to brackets and braces that are common in
// names, and backtrack without end on a row of stars.

const TOKEN = /\*+|\?|\[[!^]?(?:\[:\w+:\]|\\.|.)(?:\[:\w+:\]|\\.|[^\]\\])*?\]|\\?./gsu;
const SET_MEMBER = /\[:(\w+):\]|\\?(.)(?:-\\?(.))?/gsu;

const CLASSES: Partial<Record<string, string>> = {
  alpha: '\\p{L}',
  alnum: '\\p{L}0-9',
  blank: ' \\t',
  cntrl: '\\p{Cc}',
  digit: '0-9',
  graph: '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}',
  lower: '\\p{Ll}',
  print: '\\P{Cc}',
  punct: '\\p{P}\\p{S}',
  space: '\\s',
  upper: '\\p{Lu}',
  xdigit: '0-9a-fA-F',
};

export const isClassName = (name: string): boolean => Object.hasOwn(CLASSES, name);

const codeOf = (character: string): number => character.codePointAt(0) ?? 0;
const literal = (character: string): string => `\\u{${codeOf(character).toString(16)}}`;

function translateSet(token: string): string {
  const negated = /^\[[!^]./s.test(token.slice(0, -1));
  const members = [...token.slice(negated ? 2 : 1, -1).matchAll(SET_MEMBER)].map(([, name, first = '', last]) => {
    if (name !== undefined) return CLASSES[name] ?? '';
    if (last === undefined) return literal(first);
    return codeOf(first) <= codeOf(last) ? `${literal(first)}-${literal(last)}` : '';
  });
  return `[${negated ? '^' : ''}${members.join('')}]`;
}

function translate(token: string): string {
  if (token.startsWith('*')) return '*';
  if (token === '?') return '.';
  if (token.length > 1 && token.startsWith('[')) return translateSet(token);
  return literal(token.length > 1 && token.startsWith('\\') ? token.slice(1) : token);
}

export function globToRegExp(glob: string, matchCase: boolean): RegExp {
  const [first = '', ...afterStars] = (glob.match(TOKEN) ?? []).map(translate).join('').split('*');
  const last = afterStars.pop();
  // The first place where a middle part fits is always good enough. A lookahead keeps others from being tried.
  const middle = afterStars.map((part, index) => `(?=(.*?${part}))\\${index + 1}`).join('');
  return new RegExp(`^${first}${middle}${last === undefined ? '' : `.*${last}`}$`, matchCase ? 'su' : 'sui');
}
