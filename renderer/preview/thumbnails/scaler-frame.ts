// The page's end of the scaler. Its frame, and so its process, exists only while there is work.
import { SCALER_URL, type ScaleRequest } from '../../../electron/ipc/contract/scaler';

const IDLE_MS = 3000;
/** A frame that has crashed says nothing, so only time tells. */
const PATIENCE_MS = 20_000;

let current: { frame: HTMLIFrameElement; loaded: Promise<unknown> } | undefined;
let idleTimer: number | undefined;

function open(): NonNullable<typeof current> {
  const frame = Object.assign(document.createElement('iframe'), { src: SCALER_URL, hidden: true, title: 'Scaler' });
  frame.sandbox.add('allow-scripts', 'allow-same-origin');
  document.body.append(frame);
  return { frame, loaded: new Promise((resolve) => (frame.onload = resolve)) };
}

function close(): void {
  current?.frame.remove();
  current = undefined;
}

/** One at a time. Gives a PNG in base64, or undefined for what is no picture. Fails if no answer comes. */
export async function scale(request: ScaleRequest): Promise<string | undefined> {
  clearTimeout(idleTimer);
  const { frame, loaded } = (current ??= open());
  const { port1, port2 } = new MessageChannel();
  void loaded.then(() => frame.contentWindow?.postMessage(request, SCALER_URL, [port2]));
  let impatience: number | undefined;
  try {
    return await new Promise((resolve, reject) => {
      port1.onmessage = ({ data }) => resolve(typeof data === 'string' ? data : undefined);
      impatience = window.setTimeout(() => {
        close();
        reject(new Error('The scaler gave no answer'));
      }, PATIENCE_MS);
    });
  } finally {
    port1.close();
    clearTimeout(impatience);
    idleTimer = window.setTimeout(close, IDLE_MS);
  }
}
