// What its first bytes say of a file's type: the `magic` files of shared-mime-info. Bytes are characters here.

interface Rule {
  depth: number;
  offset: number;
  /** At how many offsets in a row the value may begin. */
  range: number;
  value: string;
  mask: string | undefined;
}

export interface Magic {
  priority: number;
  type: string;
  /** Each is followed by the deeper ones, of which one must match too. */
  rules: Rule[];
}

const SIGNATURE = 'MIME-Magic\0\n';
const DISCARD_OTHERS = '__NOMAGIC__';

function parseFile(text: string): Magic[] {
  const sections: Magic[] = [];
  let at = text.startsWith(SIGNATURE) ? SIGNATURE.length : text.length;
  const take = (length: number): string => text.slice(at, (at += length));
  function match(sticky: RegExp): RegExpExecArray | undefined {
    sticky.lastIndex = at;
    const found = sticky.exec(text) ?? undefined;
    at += found?.[0].length ?? 0;
    return found;
  }

  for (let heading; (heading = match(/\[(\d+):(.+)\]\n/y));) {
    const rules: Rule[] = [];
    sections.push({ priority: Number(heading[1]), type: heading[2] ?? '', rules });
    for (let start; (start = match(/(\d*)>(\d+)=(..)/sy));) {
      const length = Buffer.from(start[3] ?? '', 'latin1').readUInt16BE();
      const value = take(length);
      const mask = match(/&/y) && take(length);
      // GLib takes no notice of the word size either. A line with anything further is of a later version.
      const [, range = '1', further] = match(/(?:~\d+)?(?:\+(\d+))?([^\n]*)\n/y) ?? [];
      if (further === '')
        rules.push({ depth: Number(start[1]), offset: Number(start[2]), range: Number(range), value, mask });
    }
  }
  return sections;
}

/** The highest priority first. The files come in order of precedence, as for globs. */
export function parseMagic(files: string[]): Magic[] {
  const all: Magic[] = [];
  const discarded = new Set<string>();
  for (const sections of files.map(parseFile)) {
    all.push(...sections.filter(({ type }) => !discarded.has(type)));
    for (const { type, rules } of sections) if (rules[0]?.value === DISCARD_OTHERS) discarded.add(type);
  }
  return all.sort((a, b) => b.priority - a.priority);
}

function holds({ offset, range, value, mask }: Rule, head: string): boolean {
  const window = head.slice(offset, offset + range - 1 + value.length);
  if (mask === undefined) return window.includes(value);
  for (let start = 0; start + value.length <= window.length; start++) {
    const differs = (bits: string, index: number): number =>
      (window.charCodeAt(start + index) ^ value.charCodeAt(index)) & bits.charCodeAt(0);
    if (!Array.from(mask).some(differs)) return true;
  }
  return false;
}

/** Whether all rules hold on the way from the top to one that has none below it. */
function matches({ rules }: Magic, head: string): boolean {
  let holdingDepth = 0;
  return rules.some((rule, index) => {
    if (rule.depth > holdingDepth) return false;
    const isTrue = holds(rule, head);
    holdingDepth = rule.depth + Number(isTrue);
    return isTrue && (rules[index + 1]?.depth ?? 0) <= rule.depth;
  });
}

export const magicOf = (magic: Magic[], head: string): Magic | undefined => magic.find((one) => matches(one, head));
