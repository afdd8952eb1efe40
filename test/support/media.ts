// Pictures, sound and film for tests, made on the spot.
import type { Page } from '@playwright/test';

/** Eight-bit silence, at 100 kB a second. */
export function silentWav(seconds: number): Buffer {
  const [rate, words] = [96_000, (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer)];
  const sizeBytes = rate * seconds;
  const [monoPcm, oneByteSamples] = [0x1_0001, 0x8_0001];
  return Buffer.concat([
    Buffer.from('RIFF'),
    words(36 + sizeBytes),
    Buffer.from('WAVEfmt '),
    words(16, monoPcm, rate, rate, oneByteSamples),
    Buffer.from('data'),
    words(sizeBytes),
    Buffer.alloc(sizeBytes, 0x80),
  ]);
}

function element(id: string, ...parts: (Buffer | string | number)[]): Buffer {
  const bytesOf = (part) =>
    typeof part === 'number' ? Buffer.from(Uint32Array.of(part).buffer).reverse() : Buffer.from(part);
  const body = Buffer.concat(parts.map(bytesOf));
  return Buffer.concat([Buffer.from(id, 'hex'), bytesOf(0x1000_0000 + body.length), body]);
}

/** One frame a second. A lossy WebP, which Chromium can write, holds exactly a VP8 key frame. */
export async function stillWebm(page: Page, seconds: number): Promise<Buffer> {
  const [width, height] = [320, 180];
  const url = await page.evaluate(
    (size) => {
      const canvas = Object.assign(document.createElement('canvas'), size);
      Object.assign(canvas.getContext('2d', { alpha: false })!, { fillStyle: 'teal' }).fillRect(
        0,
        0,
        size.width,
        size.height,
      );
      return canvas.toDataURL('image/webp', 0.8);
    },
    { width, height },
  );
  const webp = Buffer.from(url.split(',')[1], 'base64');
  const chunk = webp.indexOf('VP8 ');
  const frame = webp.subarray(chunk + 8, chunk + 8 + webp.readUInt32LE(chunk + 4));

  const header = element('1a45dfa3', element('4282', 'webm'));
  const durationMs = Buffer.from(Float64Array.of(seconds * 1000).buffer).reverse();
  const info = element('1549a966', element('2ad7b1', 1_000_000), element('4489', durationMs));
  const picture = element('e0', element('b0', width), element('ba', height));
  const track = element('ae', element('d7', 1), element('73c5', 1), element('83', 1), element('86', 'V_VP8'), picture);
  const keyFrame = element('a3', Buffer.of(0x81, 0, 0, 0x80), frame);
  const clusters = Array.from({ length: seconds }, (_, second) =>
    element('1f43b675', element('e7', second * 1000), keyFrame),
  );
  return Buffer.concat([header, element('18538067', info, element('1654ae6b', track), ...clusters)]);
}
