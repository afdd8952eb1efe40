import { nativeImage, type NativeImage } from 'electron';

const [WIDTH, HEIGHT, FOLD, BORDER] = [22, 28, 8, 2];
/** Blue, green, red, alpha. The edge is the page's accent colour. */
const [CLEAR, EDGE, PAPER] = [
  [0, 0, 0, 0],
  [0xc7, 0x69, 0x1a, 0xff],
  [0xff, 0xff, 0xff, 0xff],
];

/** A sheet with a corner cut off. Electron starts no drag without a picture, and reads no SVG. */
export function dragIcon(): NativeImage {
  const pixels = Array.from({ length: WIDTH * HEIGHT }, (_, index) => {
    const [x, y] = [index % WIDTH, Math.floor(index / WIDTH)];
    const depth = Math.min(x, y, WIDTH - 1 - x, HEIGHT - 1 - y, (WIDTH - 1 - x + y - FOLD) / Math.SQRT2);
    return depth < 0 ? CLEAR : depth < BORDER ? EDGE : PAPER;
  });
  return nativeImage.createFromBitmap(Buffer.from(pixels.flat()), { width: WIDTH, height: HEIGHT });
}
