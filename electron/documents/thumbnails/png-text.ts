// The text chunks of a PNG. No picture is decoded here.

const SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
/** A chunk is its length, its type, its data and a checksum. */
const FIELD_BYTES = 4;
/** The signature, and the header chunk that must come first. */
const HEAD_BYTES = SIGNATURE.length + 3 * FIELD_BYTES + 13;

export type PngText = Partial<Record<string, string>>;

/** Undefined unless it is a PNG, and whole. */
export function textOfPng(png: Buffer): PngText | undefined {
  if (!SIGNATURE.equals(png.subarray(0, SIGNATURE.length))) return undefined;
  const text = new Map<string, string>();
  for (let at = SIGNATURE.length; at + 3 * FIELD_BYTES <= png.length;) {
    const start = at + 2 * FIELD_BYTES;
    const [type, end] = [png.toString('latin1', at + FIELD_BYTES, start), start + png.readUInt32BE(at)];
    if (type === 'IEND') return Object.fromEntries(text);
    if (type === 'tEXt') {
      const [key = '', value = ''] = png.toString('latin1', start, end).split('\0');
      text.set(key, value);
    }
    at = end + FIELD_BYTES;
  }
  return undefined;
}

/** Node has this only from version 20.15. */
function crc32(bytes: Buffer): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

function textChunk(key: string, value: string): Buffer {
  const body = Buffer.from(`tEXt${key}\0${value}`, 'latin1');
  const chunk = Buffer.concat([Buffer.alloc(FIELD_BYTES), body, Buffer.alloc(FIELD_BYTES)]);
  chunk.writeUInt32BE(body.length - FIELD_BYTES);
  chunk.writeUInt32BE(crc32(body), FIELD_BYTES + body.length);
  return chunk;
}

export const pngWithText = (png: Buffer, text: Record<string, string>): Buffer =>
  Buffer.concat([
    png.subarray(0, HEAD_BYTES),
    ...Object.entries(text).map(([key, value]) => textChunk(key, value)),
    png.subarray(HEAD_BYTES),
  ]);
