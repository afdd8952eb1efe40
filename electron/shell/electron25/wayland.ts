// On Wayland, Electron 25 draws no title bar unless it is asked to. And its drags offer `text/uri-list` but send
// nothing for it, which crashes Nautilus. So Chromium reaches the compositor through wayland-relay.ts, which sends it.
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { app } from 'electron';
import { native } from '../../base/libc';
import { AF_UNIX, SOCK_CLOEXEC, SOCK_STREAM } from '../../base/socket-calls';
import { URI_LIST, writeFileList } from '../clipboard-formats';
import type { RelayEnds } from './wayland-relay';

const RELAY = fileURLToPath(new URL(/* @vite-ignore */ './wayland-relay.cjs', import.meta.url));

let relay: Worker | undefined;

function startRelay(): Worker | undefined {
  const { koffi, libc } = native();
  const wayland = koffi.load('libwayland-client.so.0');
  const display: unknown = wayland.func('void *wl_display_connect(const char *)')(null);
  const pair = new Int32Array(2);
  const socketpair = libc.func('int socketpair(int, int, int, void *)');
  // Chromium then finds the same, and says so.
  if (!display || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, pair) !== 0) return undefined;
  const [ours = -1, theirs] = pair;
  const compositor = wayland.func('int wl_display_get_fd(void *)')(display) as number;
  const workerData: RelayEnds = { chromium: ours, compositor };
  const worker = new Worker(RELAY, { workerData, trackUnmanagedFds: false });
  // The first to connect takes this variable away, and that is Chromium.
  process.env.WAYLAND_SOCKET = String(theirs);
  return worker;
}

/** Before Electron is ready, and after any thread has started that keeps a copy of the environment. */
export function prepareForWayland(): void {
  const features = [app.commandLine.getSwitchValue('enable-features'), 'WaylandWindowDecorations'];
  app.commandLine.appendSwitch('enable-features', features.filter(Boolean).join());
  relay = startRelay();
}

/** Runs a drag of these files to its end. Without the relay, that is all it does. */
export function whileOffering(paths: string[], drag: () => void): void {
  relay?.postMessage(writeFileList({ operation: 'copy', paths })[URI_LIST]);
  try {
    drag();
  } finally {
    relay?.postMessage('');
  }
}
