import { shallowReactive } from 'vue';
import { explanationOf } from './ipc';

const SHOWN_MS = 6000;
const MAX_SHOWN = 3;

export interface Toast {
  title: string;
  detail?: string | undefined;
  /** An error stays until it is dismissed. */
  tone?: 'info' | 'error';
  action?: { label: string; run: () => unknown } | undefined;
}

export const toasts = shallowReactive<(Toast & { id: number })[]>([]);
let nextId = 1;

export function dismissToast(id: number): void {
  const index = toasts.findIndex((toast) => toast.id === id);
  if (index >= 0) toasts.splice(index, 1);
}

/** Returns a function that takes it away. */
export function showToast(toast: Toast): () => void {
  const id = nextId++;
  const others = toasts.filter(({ title, detail }) => title !== toast.title || detail !== toast.detail);
  toasts.splice(0, toasts.length, ...others.slice(1 - MAX_SHOWN), { ...toast, id });
  if (toast.tone !== 'error') setTimeout(() => dismissToast(id), SHOWN_MS);
  return () => dismissToast(id);
}

/** Takes whatever was thrown, or an Explanation. A cancellation is no news, and is not shown. */
export function showError(error: unknown): void {
  const { code, summary, cause, remedy } = explanationOf(error);
  if (code !== 'ECANCELED') showToast({ tone: 'error', title: summary, detail: `${cause} ${remedy}` });
}
