// Runs in the scaler's frame, not in the page. A picture that hangs or crashes its decoder takes only that frame along.
import type { ScaleRequest } from '../../../electron/ipc/contract/scaler';

/** Decoded, that is half a gigabyte. A file of a few kilobytes can claim far more. */
const MAX_PIXELS = 2 ** 27;

/** A canvas gives nothing back once it has drawn some kinds of SVG from a blob's URL. */
function dataUrlOf(picture: Blob): Promise<string> {
  const reader = new FileReader();
  reader.readAsDataURL(picture);
  return new Promise((resolve) => (reader.onloadend = () => resolve(reader.result as string)));
}

/** Only the header is read by then. Its size, and whatever is drawn from it, follow the EXIF orientation. */
const load = (src: string): Promise<HTMLImageElement> =>
  new Promise((resolve, reject) => {
    const image = Object.assign(new Image(), { src, onload: () => resolve(image), onerror: reject });
  });

async function scale({ picture, sidePx }: ScaleRequest): Promise<string | undefined> {
  const isDrawing = picture.type === 'image/svg+xml';
  const url = isDrawing ? await dataUrlOf(picture) : URL.createObjectURL(picture);
  const image = await load(url).finally(() => URL.revokeObjectURL(url));
  const { naturalWidth: width, naturalHeight: height } = image;
  if (width * height === 0 || (width * height > MAX_PIXELS && !isDrawing)) return undefined;
  const factor = Math.min(sidePx / Math.max(width, height), isDrawing ? Infinity : 1);
  const scaled = (lengthPx: number): number => Math.max(1, Math.round(lengthPx * factor));
  const canvas = Object.assign(document.createElement('canvas'), { width: scaled(width), height: scaled(height) });
  const context = canvas.getContext('2d', { willReadFrequently: true });
  if (!context) return undefined;
  context.imageSmoothingQuality = 'medium';
  context.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL('image/png').split(',')[1];
}

addEventListener('message', ({ data, ports: [port] }: MessageEvent<ScaleRequest>) => {
  void scale(data)
    .catch(() => undefined)
    .then((pngBase64) => port?.postMessage(pngBase64));
});
