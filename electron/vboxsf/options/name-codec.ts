import { isUtf8 } from 'node:buffer';
// Its tables load at the first conversion, so UTF-8 mounts never pay for them.
import iconv from 'iconv-lite';

/** Spells names as bytes and back. Either gives undefined unless the round trip is exact. */
export interface NameCodec {
  encode(name: string): Buffer | undefined;
  decode(bytes: Buffer): string | undefined;
}

const LONE_SURROGATE = /\p{Surrogate}/u;

const utf8: NameCodec = {
  encode: (name) => (LONE_SURROGATE.test(name) ? undefined : Buffer.from(name)),
  decode: (bytes) => (isUtf8(bytes) ? bytes.toString() : undefined),
};

export function nameCodec(nls: string): NameCodec {
  if (nls === 'utf8') return utf8;
  // iconv-lite's tables give U+FFFD to unassigned bytes, so that character would survive a round trip.
  const matches = (name: string, bytes: Buffer) =>
    !name.includes('\uFFFD') && iconv.decode(bytes, nls) === name && iconv.encode(name, nls).equals(bytes);
  return {
    encode(name) {
      const bytes = iconv.encode(name, nls);
      return matches(name, bytes) ? bytes : undefined;
    },
    decode(bytes) {
      const name = iconv.decode(bytes, nls);
      return matches(name, bytes) ? name : undefined;
    },
  };
}
