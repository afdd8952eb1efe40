import { FsError, stated } from '../../base/errors';
import type { Version } from '../../base/identity';
import { KiB, MiB } from '../../base/units';
import { retryBriefly } from '../../base/retry';
import { formatPlace, type Place, type WritableFile } from '../../volumes/volume';
import { decodeText, encodeText, type DecodedText, type Encoded } from './codec';
import { fingerprintOfBytes, isUnsteady, isWritable, readSlice, readSteadily, type Fingerprint } from '../contents';
import { cluesFor, detectEncoding, settled } from './detect';
import type { Encoding } from './encodings';
import { readingsOf, type Reading } from './readings';
import { saveGuarded, type SaveOutcome } from '../saving/guarded-save';
import type { UnfinishedSaves } from '../saving/unfinished-saves';

const MAX_EDITOR_BYTES = 16 * MiB;
const PREVIEW_BYTES = 256 * KiB;

export interface TextFile extends DecodedText {
  /** Nothing in the file proves its encoding. */
  guessed: boolean;
  /** If the guess is open to doubt: it, and the others that are likely. */
  readings: Reading[];
  fingerprint: Fingerprint;
  /** Settled, so the file need not be read again while it has it. */
  version: Version;
  writable: boolean;
  /** Hard links, which a save leaves with the old text. */
  otherNames: number;
}

export type TextSaveOutcome = SaveOutcome | Exclude<Encoded, { kind: 'bytes' }>;

const refusal = (code: 'EFBIG' | 'EILSEQ', place: Place, cause: string): FsError =>
  new FsError(code, {
    operation: 'edit',
    path: formatPlace(place),
    reason: stated(cause, 'Open it with another application.'),
  });

async function readWhole(place: Place) {
  const chunks: Buffer[] = [];
  const { fingerprint, info } = await readSteadily(place, (chunk, offset, { sizeBytes }) => {
    if (Math.max(sizeBytes, offset + chunk.length) > MAX_EDITOR_BYTES) {
      throw refusal('EFBIG', place, `It is larger than the editor's limit of ${MAX_EDITOR_BYTES / MiB} MiB.`);
    }
    chunks.push(Buffer.from(chunk));
  });
  return { bytes: Buffer.concat(chunks), fingerprint, info };
}

/** Fails with EFBIG over the limit, and with EILSEQ for a binary file unless an encoding is given. */
export async function openText(place: Place, encoding?: Encoding): Promise<TextFile> {
  const { bytes, fingerprint, info } = await retryBriefly(() => readWhole(place), isUnsteady);
  const detection = encoding ? settled(encoding) : detectEncoding(bytes, cluesFor(place.path));
  if (!detection) throw refusal('EILSEQ', place, 'It holds binary data, not text.');
  return {
    ...decodeText(bytes, detection.encoding),
    guessed: detection.guessed,
    readings: readingsOf(bytes, detection),
    fingerprint,
    version: info,
    writable: await isWritable(place),
    otherNames: Math.max(0, info.nlink - 1),
  };
}

/** `expected` is the fingerprint that the file had when it was read, or undefined for a new file. */
export async function saveText(
  place: Place,
  { text, format }: DecodedText,
  expected: Fingerprint | undefined,
  saves?: UnfinishedSaves,
): Promise<TextSaveOutcome> {
  const encoded = encodeText(text, format);
  if (encoded.kind !== 'bytes') return encoded;
  const fill = async (file: WritableFile): Promise<Fingerprint> => {
    if (encoded.bytes.length > 0) await file.write(encoded.bytes, 0);
    return fingerprintOfBytes(encoded.bytes);
  };
  return saveGuarded({ place, expected, fill }, saves);
}

export interface TextPreview {
  /** Undefined for a binary file. */
  text: string | undefined;
  shownBytes: number;
  sizeBytes: number;
}

/** The beginning of a file of any size. */
export async function previewText(place: Place): Promise<TextPreview> {
  const { bytes, info } = await readSlice(place, 0, PREVIEW_BYTES);
  const detection = detectEncoding(bytes, cluesFor(place.path));
  const text = detection && decodeText(bytes, detection.encoding).text;
  const isCut = bytes.length < info.sizeBytes;
  return {
    text: isCut ? text?.replace(/\p{Cs}{1,3}$/u, '') : text,
    shownBytes: bytes.length,
    sizeBytes: info.sizeBytes,
  };
}
