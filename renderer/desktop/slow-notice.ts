import { showToast } from '../core/toasts';

const SLOW_MS = 1500;

/** A mount is there at once, but a working copy may keep the user waiting. */
export async function withNoticeIfSlow<T>(title: string, work: Promise<T>): Promise<T> {
  let dismiss: (() => void) | undefined;
  const timer = setTimeout(() => (dismiss = showToast({ title })), SLOW_MS);
  try {
    return await work;
  } finally {
    clearTimeout(timer);
    dismiss?.();
  }
}
