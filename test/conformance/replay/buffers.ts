import { createHash } from 'node:crypto';
import {
  CREATE_PARMS,
  decodeDirInfos,
  DIR_INFO_HEAD,
  encodeString,
  MAPPING,
  OBJECT_INFO,
  STRING_HEAD,
  stringRoom,
  VOLUME_INFO,
} from '../../../electron/shfl/structures';
import { encodeDirInfo } from '../../support/dir-info';
import { integer, type BufferSpec, type Integer } from './transcript';

const encodingOf = (spec: BufferSpec) => (spec.utf16 ? 'utf16le' : 'utf8');

const infoOf = (fields: Record<string, Integer> = {}) =>
  Object.fromEntries(
    Object.entries(fields).map(([name, value]) => [
      name,
      name.endsWith('time') ? integer(value) : Number(integer(value)),
    ]),
  );

export function encodeBuffer(spec: BufferSpec | null): Buffer {
  if (spec?.str !== undefined) return encodeString(spec.str, encodingOf(spec));
  if (spec?.strSpace !== undefined) return stringRoom(spec.strSpace);
  if (spec?.info) return OBJECT_INFO.encode(infoOf(spec.info));
  if (spec?.create) {
    const { handle, flags, info } = spec.create;
    return CREATE_PARMS.encode({ handle: integer(handle), flags: Number(integer(flags)), info: infoOf(info) });
  }
  if (spec?.text !== undefined) return Buffer.from(spec.text);
  if (spec?.hex !== undefined) return Buffer.from(spec.hex, 'hex');
  // What an out buffer held before must not matter.
  return Buffer.alloc(spec?.size ?? 0, spec?.fill ?? 0xa5);
}

export const describeData = (bytes: Buffer) => ({
  size: bytes.length,
  text: bytes.toString(),
  hex: bytes.toString('hex'),
  sha256: createHash('sha256').update(bytes).digest('hex'),
});

export const byName = (a: { name: string }, b: { name: string }) =>
  Buffer.compare(Buffer.from(a.name), Buffer.from(b.name));

function decodeEntries(spec: BufferSpec, bytes: Buffer, count: number) {
  const entries = decodeDirInfos(bytes, count, encodingOf(spec));
  const encodedAgain = entries.map((entry) => encodeDirInfo(entry, encodingOf(spec)));
  // Short names are not decoded, so they are taken over as they came.
  let at = 0;
  for (const encoded of encodedAgain) {
    bytes.copy(encoded, OBJECT_INFO.sizeBytes, at + OBJECT_INFO.sizeBytes, at + DIR_INFO_HEAD.sizeBytes);
    at += encoded.length;
  }
  if (!Buffer.concat(encodedAgain).equals(bytes))
    throw new Error('The entries do not fill the bytes that LIST reports.');
  return entries.map(({ name, info }) => ({ name, ...info })).sort(byName);
}

/** `bytes` and `count` are the integer outputs of the same call. */
export function decodeBuffer(spec: BufferSpec, buffer: Buffer, { bytes, count }: Record<string, number>): unknown {
  if (spec.create) return CREATE_PARMS.read(buffer);
  if (spec.strSpace !== undefined) {
    const head = STRING_HEAD.read(buffer);
    return { ...head, str: buffer.subarray(STRING_HEAD.sizeBytes).toString(encodingOf(spec), 0, head.length) };
  }
  switch (spec.info ? 'info' : spec.as) {
    case 'info':
      return OBJECT_INFO.read(buffer);
    case 'volume':
      return VOLUME_INFO.read(buffer);
    case 'entries':
      return decodeEntries(spec, buffer.subarray(0, bytes), count);
    case 'cstring':
      return { str: buffer.toString('utf8', 0, buffer.indexOf(0)) };
    case 'mappings':
      return Array.from({ length: Math.min(count, buffer.length / MAPPING.sizeBytes) }, (_, index) =>
        MAPPING.read(buffer, index * MAPPING.sizeBytes),
      );
    default:
      return describeData(buffer.subarray(0, bytes));
  }
}
