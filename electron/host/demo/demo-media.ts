// The demo's pictures and sound are computed, so the package carries no binary files.
import { deflateSync, gzipSync } from 'node:zlib';

type Colour = [red: number, green: number, blue: number];

const [WIDTH, HEIGHT, HORIZON] = [640, 400, 250];
const SUN: Colour = [255, 246, 214];
const DEEP_WATER: Colour = [12, 38, 72];

function mix(from: Colour, to: Colour, amount: number): Colour {
  const share = Math.min(1, Math.max(0, amount));
  return from.map((value, channel) => value + ((to[channel] ?? 0) - value) * share) as Colour;
}

/** A PNG of the sun over the sea. `sunAcross` runs from 0 at the left to 1 at the right. */
export function seascape(zenith: Colour, horizon: Colour, sunAcross: number): Buffer {
  const sunY = 70 + 650 * Math.abs(sunAcross - 0.5);
  function colourAt(x: number, y: number): Colour {
    const sunDx = x - sunAcross * WIDTH;
    if (y < HORIZON) {
      const distance = Math.hypot(sunDx, y - sunY);
      return mix(mix(zenith, horizon, y / HORIZON), SUN, Math.max(30 - distance, 0.6 * Math.exp(-distance / 70)));
    }
    const depth = (y - HORIZON) / (HEIGHT - HORIZON);
    const ripple = Math.sin(70 * Math.sqrt(depth) + 1.5 * Math.sin(x / 23 + y / 5));
    const glitter = Math.exp(-((sunDx / (24 + 60 * depth)) ** 2)) * (0.4 + 0.3 * ripple);
    return mix(mix(horizon, DEEP_WATER, 0.55 + 0.45 * depth + 0.03 * ripple), SUN, glitter);
  }

  // Each row starts with a filter byte, left at 0.
  const rowBytes = 1 + 3 * WIDTH;
  const pixels = Buffer.alloc(rowBytes * HEIGHT);
  for (let y = 0; y < HEIGHT; y++) for (let x = 0; x < WIDTH; x++) pixels.set(colourAt(x, y), y * rowBytes + 1 + 3 * x);
  const eightBitRgb = Buffer.of(8, 2, 0, 0, 0);
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    pngChunk('IHDR', Buffer.concat([bigEndian(WIDTH), bigEndian(HEIGHT), eightBitRgb])),
    pngChunk('IDAT', deflateSync(pixels)),
    pngChunk('IEND', Buffer.alloc(0)),
  ]);
}

const littleEndian = (value: number): Buffer => Buffer.from(Uint32Array.of(value).buffer);
const bigEndian = (value: number): Buffer => littleEndian(value).reverse();

function pngChunk(type: string, data: Buffer): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  // Node 18 has no crc32, but gzip ends with the same one and a length.
  const checksum = gzipSync(body, { level: 0 }).subarray(-8, -4).reverse();
  return Buffer.concat([bigEndian(data.length), body, checksum]);
}

const SAMPLES_PER_SECOND = 22_050;
const NOTES_HZ = [523.25, 659.25, 783.99, 1046.5];

/** A WAV of four rising notes, three seconds long. */
export function chime(): Buffer {
  const samples = Int16Array.from({ length: 3 * SAMPLES_PER_SECOND }, (_, index) =>
    NOTES_HZ.reduce((sum, hertz, note) => {
      const seconds = Math.max(0, index / SAMPLES_PER_SECOND - 0.35 * note);
      return sum + 7000 * Math.sin(2 * Math.PI * hertz * seconds) * Math.exp(-2.5 * seconds);
    }, 0),
  );
  const chunk = (type: string, ...parts: Buffer[]) => {
    const data = Buffer.concat(parts);
    return Buffer.concat([Buffer.from(type), littleEndian(data.length), data]);
  };
  const [pcmMono, sixteenBitFrames] = [Buffer.of(1, 0, 1, 0), Buffer.of(2, 0, 16, 0)];
  return chunk(
    'RIFF',
    Buffer.from('WAVE'),
    chunk('fmt ', pcmMono, littleEndian(SAMPLES_PER_SECOND), littleEndian(2 * SAMPLES_PER_SECOND), sixteenBitFrames),
    chunk('data', Buffer.from(samples.buffer)),
  );
}
