// What the two sides of a row hold, and whether that can be shown as two texts.
import type { Both, Entry } from '../../../electron/ipc/contract/compare';
import type { TextFile } from '../../../electron/ipc/contract/editor';
import { ENCODINGS } from '../../../electron/ipc/contract/encodings';
import { formatSize } from '../../core/format';
import { hasCode } from '../../core/ipc';
import { documents } from '../../editor/api';
import { LINE_ENDS, type LineEnd } from '../../editor/line-ends';
import { properties } from '../../properties/api';
import { TYPE_NAMES } from '../words';

/** Marking the changes of more would hold up the window. */
const MAX_TEXT_BYTES = 4 * 2 ** 20;

export interface Text {
  /** With LF for every line end. */
  text: string;
  encoding: string;
  lineEnds: string | undefined;
  fingerprint: string;
}

export type Contents =
  | ({ kind: 'texts' } & Both<Text | undefined>)
  /** `bytes` says when the bytes are read to tell whether they differ. */
  | { kind: 'verdict'; title: string; detail: string; bytes?: 'at-once' | 'on-request' };

function textOf({ text, format, fingerprint }: TextFile): Text {
  const ends = new Set(text.match(/\r\n?|\n/g) as LineEnd[] | null);
  return {
    text: text.replace(/\r\n?/g, '\n'),
    encoding: ENCODINGS[format.encoding][0] + (format.byteOrderMark ? ' with BOM' : ''),
    lineEnds:
      [...ends]
        .map((end) => LINE_ENDS[end])
        .sort()
        .join(' and ') || undefined,
    fingerprint,
  };
}

/** Why two texts that read alike are listed. */
function verdictOnAlike(left: Text, right: Text): Contents {
  if (left.fingerprint === right.fingerprint)
    return { kind: 'verdict', title: 'The contents are the same', detail: 'Not a byte of them differs.' };
  const aspects = (['encoding', 'lineEnds'] as const).filter((aspect) => left[aspect] !== right[aspect]);
  const what =
    aspects.length > 1
      ? 'the encoding and the line ends differ'
      : aspects[0] === 'encoding'
        ? 'the encoding differs'
        : 'the line ends differ';
  const [onLeft, onRight] = [left, right].map((side) => aspects.map((aspect) => side[aspect]).join(', '));
  const detail = onLeft ? `The left has ${onLeft}, and the right has ${onRight}.` : 'Both have a mix of them.';
  return { kind: 'verdict', title: `Only ${what}`, detail: `The text is the same. ${detail}` };
}

/** A link is never followed. */
async function describe(entry: Entry | undefined, signal: AbortSignal): Promise<string> {
  if (!entry) return 'nothing';
  if (entry.type === 'other') return 'a pipe, socket or device';
  if (entry.type !== 'symlink') return `a ${TYPE_NAMES[entry.type].toLowerCase()}`;
  return `a link to “${(await properties.call('describe', entry.location, signal)).link?.target ?? ''}”`;
}

export async function readContents({ left, right }: Both<Entry | undefined>, signal: AbortSignal): Promise<Contents> {
  const entries = [left, right].flatMap((entry) => entry ?? []);
  if (entries.some(({ type }) => type !== 'file')) {
    const [onLeft, onRight] = await Promise.all([describe(left, signal), describe(right, signal)]);
    return {
      kind: 'verdict',
      title: 'No text to compare',
      detail: `The left has ${onLeft}, and the right has ${onRight}.`,
    };
  }
  const isHuge = entries.some(({ sizeBytes }) => sizeBytes > MAX_TEXT_BYTES);
  const mayBeEqual = left !== undefined && left.sizeBytes === right?.sizeBytes;
  const sizes = left && right && !mayBeEqual ? ' Their sizes differ, so their contents do.' : '';
  const notAsText = (title: string, why: string): Contents => ({
    kind: 'verdict',
    title,
    detail: why + sizes,
    ...(mayBeEqual && { bytes: isHuge ? 'on-request' : 'at-once' }),
  });
  if (isHuge) return notAsText('Too large to show', `Texts of up to ${formatSize(MAX_TEXT_BYTES)} are shown.`);
  try {
    const read = async (entry: Entry | undefined) =>
      entry && textOf(await documents.call('open', { location: entry.location }, signal));
    const [a, b] = await Promise.all([read(left), read(right)]);
    return a && b && a.text === b.text ? verdictOnAlike(a, b) : { kind: 'texts', left: a, right: b };
  } catch (error) {
    if (hasCode(error, 'EILSEQ')) return notAsText('Binary data', 'It cannot be shown as text.');
    throw error;
  }
}
