// Finds vboxsf mounts in whatever people have: fstab, /proc/mounts, the output of mount or findmnt,
// a mount command, a systemd unit or a bare option string, typed or pasted from a web page.
import { readFile } from 'node:fs/promises';
import { stripVTControlCharacters } from 'node:util';
import { FsError, stated, toFsError } from '../base/errors';
import { KiB } from '../base/units';
import { DEFINITIONS, isInert } from '../vboxsf/options/catalog';
import { joinOptions, splitOptions } from '../vboxsf/options/entries';
import { expandOwnerIdioms, splitCommands } from './shell-words';

export interface FoundMount {
  /** Both are empty for a bare option string. */
  share: string;
  mountPoint: string;
  /** Not checked: the form shows what is wrong with them. */
  options: string;
}

const MAX_PASTED_LENGTH = 64 * KiB;
const MAX_LINE_LENGTH = 8 * KiB;

/** Undoes what editors and web pages do to text. */
const plainText = (text: string) =>
  stripVTControlCharacters(text)
    .replace(/[\0\uFEFF\u200B]/g, '')
    .replace(/\r\n?/g, '\n')
    .replace(/[\u00A0\u2007\u202F]/g, ' ')
    .replace(/[“”]/g, '"')
    .replace(/(?<!\p{L})[‘’]|[‘’](?!\p{L})/gu, "'")
    .replace(/(?<= )[–—−](?=[a-z])/g, '-')
    .replace(/\\\n/g, ' ');

const unescapeField = (field: string) =>
  field
    .replace(/^(["'])(.*)\1$/, '$2')
    .replaceAll('\\ ', ' ')
    .replace(/(?:\\[0-3][0-7]{2})+/g, (codes) =>
      Buffer.from(
        codes
          .split('\\')
          .slice(1)
          .map((code) => parseInt(code, 8)),
      ).toString(),
    );

const found = (share: string, mountPoint: string, options: string): FoundMount => ({
  share,
  mountPoint,
  options: joinOptions(splitOptions(options).filter(({ name }) => name !== 'remount')),
});

function fromCommand(words: string[]): FoundMount | undefined {
  const start = words.findIndex((word) => /(^|\/)mount(\.vboxsf)?$/.test(word));
  if (start < 0) return undefined;
  let isVboxsf = words[start]?.endsWith('.vboxsf');
  const [options, operands]: [string[], string[]] = [[], []];
  const rest = words.slice(start + 1);
  for (let word; (word = rest.shift()) !== undefined;) {
    const [, long, short, attached] = /^(?:--(types|options)=?|-[a-np-su-z]*([to]))(.*)$/.exec(word) ?? [];
    const flag = long?.charAt(0) ?? short;
    if (word === '--') operands.push(...rest.splice(0));
    else if (flag === 't') isVboxsf = (attached || rest.shift()) === 'vboxsf';
    else if (flag === 'o') options.push(attached || (rest.shift() ?? ''));
    else if (word === '-r' || word === '--read-only') options.push('ro');
    else if (options.at(-1)?.endsWith(',') && !word.includes('/') && isOptionString(word)) options.push(word);
    else if (!word.startsWith('-')) operands.push(word);
  }
  return isVboxsf ? found(operands[0] ?? '', operands[1] ?? '', options.join(',')) : undefined;
}

/** `work on /mnt/work type vboxsf (rw,nodev)` */
function fromMountOutput(line: string): FoundMount | undefined {
  const [, share, mountPoint = '', options = ''] = /^(.+?) on (\/.*) type vboxsf \((.*)\)$/.exec(line) ?? [];
  return share === undefined ? undefined : found(share, mountPoint, options);
}

/** An fstab line, or a row of findmnt, which has the first two fields the other way round. */
function fromTable(line: string): FoundMount | undefined {
  const [, before, after = ''] = /^(.*\S)\s+vboxsf(?:\s+(.*))?$/.exec(line.replace(/\s#.*/, '')) ?? [];
  if (before === undefined) return undefined;
  const options = unescapeField(after.replace(/(^|\s)\d(\s.*)?$/, ''));
  // People leave spaces in names unescaped. The mount point is what starts with a slash.
  const [, share, mountPoint = ''] = /^(.*?\S)\s+(["']?[/~].*)$/.exec(before) ?? [];
  if (share !== undefined) return found(unescapeField(share), unescapeField(mountPoint), options);
  const [, target = '', source] = /^[│├└─|`\s-]*(\/.*?)\s+(\S+)$/.exec(before) ?? [];
  return source === undefined ? undefined : found(source, target, options);
}

function fromUnit(text: string): FoundMount | undefined {
  const value = (key: string) =>
    new RegExp(`^[ \\t]*${key}[ \\t]*=(.*)$`, 'm').exec(text)?.[1]?.trim().replaceAll('%%', '%') ?? '';
  return value('Type') === 'vboxsf' ? found(value('What'), value('Where'), value('Options')) : undefined;
}

function isOptionString(text: string): boolean {
  const entries = splitOptions(text);
  return entries.some(({ name }) => DEFINITIONS.has(name) || isInert(name)) && !/\s/.test(joinOptions(entries));
}

function fromLine(line: string): FoundMount[] {
  if (!line.includes('vboxsf') || line.length > MAX_LINE_LENGTH) return [];
  const commands = splitCommands(expandOwnerIdioms(line)).flatMap((words) => fromCommand(words) ?? []);
  const row = commands.length > 0 ? undefined : (fromMountOutput(line) ?? fromTable(line));
  return row ? [row] : commands;
}

const linesOf = (text: string) => text.split('\n').map((line) => line.trim());

export function findPastedMounts(pasted: string): FoundMount[] {
  if (pasted.length > MAX_PASTED_LENGTH) {
    const reason = { kind: 'limit', what: 'Its length', limit: `${MAX_PASTED_LENGTH} characters` } as const;
    throw new FsError('E2BIG', { operation: 'read the pasted text', reason });
  }
  const text = plainText(pasted).trim();
  const unit = fromUnit(text);
  if (unit) return [unit];
  const lines = linesOf(text);
  const live = lines.filter((line) => !line.startsWith('#')).flatMap(fromLine);
  // A lone line behind # is root's prompt, or was commented out and is wanted again.
  const mounts = live.length > 0 ? live : lines.flatMap((line) => fromLine(line.replace(/^#+\s*/, '')));
  const bare = expandOwnerIdioms(text.replace(/^(-o\s*|Options=)/, '')).replace(/^(["'])(.*)\1$/, '$2');
  if (mounts.length > 0 || text === '') return mounts;
  if (isOptionString(bare)) return [found('', '', bare)];
  const reason = stated(
    'It holds no vboxsf mount.',
    'Paste an fstab line, a mount command, a systemd unit or mount options.',
  );
  throw new FsError('EINVAL', { operation: 'read the pasted text', reason });
}

/** An fstab that was saved on a Windows host may be UTF-16. */
function decode(bytes: Buffer): string {
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

/** Reads a file laid out as fstab is. One that does not exist holds no mounts. */
export async function findMountsInTable(path: string): Promise<FoundMount[]> {
  try {
    const lines = linesOf(plainText(decode(await readFile(path))));
    return lines.flatMap((line, index) => {
      const mounts = line.startsWith('#') ? [] : fromLine(line);
      if (!JSON.stringify(mounts).includes('\uFFFD')) return mounts;
      const reason = stated(`Line ${index + 1} is not UTF-8.`, 'Save the file as UTF-8, or paste the line.');
      throw new FsError('EILSEQ', { operation: 'read', path, reason });
    });
  } catch (thrown) {
    const error = toFsError(thrown, { operation: 'read', path });
    if (error.code === 'ENOENT') return [];
    throw error;
  }
}
