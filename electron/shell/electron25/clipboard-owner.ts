// A program of its own, run as plain Node, that holds the clipboard in several formats at once through GTK.
//
// Each line of its input is a JSON object of formats and their contents. It answers each with a line, `true` if the
// clipboard is now its own. At the end of its input it hands the contents to the desktop's clipboard manager and exits.
import { readSync, writeSync } from 'node:fs';
import { native } from '../../base/libc';

const FOCUS_PATIENCE_MS = 3000;
const G_IO_IN_OR_HUP = 1 | 16;
const NEWLINE = 0x0a;

const { koffi } = native();
const gtk = koffi.load('libgtk-3.so.0');

/** Calls a function of GTK or of a library below it, given its prototype in C. */
const call = (prototype: string, ...args: unknown[]): unknown => gtk.func(prototype)(...args) as unknown;

const callback = (prototype: string, handler: (...args: never[]) => unknown): unknown =>
  koffi.register(handler, koffi.pointer(koffi.proto(prototype)));

koffi.struct('Target', { name: 'const char *', flags: 'uint', index: 'uint' });
if (!call('bool gtk_init_check(void *, void *)', null, null)) process.exit(1);
const clipboard = call(
  'void *gtk_clipboard_get(void *)',
  call('void *gdk_atom_intern(const char *, int)', 'CLIPBOARD', 0),
);

let formats: [name: string, contents: string][] = [];
/** On Wayland, while it waits for the keyboard. */
let waiting: { window: unknown; timer: unknown } | undefined;

const onRequest = callback('void OnRequest(void *, void *, uint, void *)', (_, request: unknown, index: number) => {
  const bytes = Buffer.from(formats[index]?.[1] ?? '');
  const target = call('void *gtk_selection_data_get_target(void *)', request);
  call('void gtk_selection_data_set(void *, void *, int, void *, int)', request, target, 8, bytes, bytes.length);
});

function own(): boolean {
  const targets = formats.map(([name], index) => ({ name, flags: 0, index }));
  const prototype = 'bool gtk_clipboard_set_with_data(void *, Target *, uint, OnRequest *, void *, void *)';
  const isOwner = call(prototype, clipboard, targets, targets.length, onRequest, null, null) === true;
  call('void gtk_clipboard_set_can_store(void *, void *, int)', clipboard, null, 0);
  return isOwner;
}

function answer(isOwner: boolean): void {
  if (waiting) {
    call('bool g_source_remove(uint)', waiting.timer);
    call('void gtk_widget_destroy(void *)', waiting.window);
    waiting = undefined;
  }
  call('void gdk_flush()');
  writeSync(1, `${String(isOwner)}\n`);
}

const onFocus = callback('int OnFocus(void *, void *, void *)', () => (answer(own()), 1));
const onNoFocus = callback('int OnNoFocus(void *)', () => (answer(false), 0));

/** Wayland gives the clipboard only to the program that has the keyboard, so an invisible window takes that briefly. */
function ownOnceFocused(): void {
  const window = call('void *gtk_window_new(int)', 0);
  call('void gtk_window_set_decorated(void *, int)', window, 0);
  call('void gtk_window_set_default_size(void *, int, int)', window, 1, 1);
  call('void gtk_widget_set_opacity(void *, double)', window, 0);
  const connect = 'ulong g_signal_connect_data(void *, const char *, OnFocus *, void *, void *, int)';
  call(connect, window, 'focus-in-event', onFocus, null, null, 0);
  const timer = call('uint g_timeout_add(uint, OnNoFocus *, void *)', FOCUS_PATIENCE_MS, onNoFocus, null);
  waiting = { window, timer };
  call('void gtk_widget_show(void *)', window);
}

/** Undefined at the end of the input. No line is sent before the last one has been answered. */
function readLine(): string | undefined {
  const chunks: Buffer[] = [];
  while (chunks.at(-1)?.at(-1) !== NEWLINE) {
    const chunk = Buffer.alloc(64 * 1024);
    const length = readSync(0, chunk);
    if (length === 0) return undefined;
    chunks.push(chunk.subarray(0, length));
  }
  return Buffer.concat(chunks).toString();
}

const onInput = callback('int OnInput(int, int, void *)', () => {
  const line = readLine();
  if (line === undefined) {
    call('void gtk_main_quit()');
    return 0;
  }
  formats = Object.entries(JSON.parse(line) as Record<string, string>);
  if (process.env.GDK_BACKEND === 'wayland') ownOnceFocused();
  else answer(own());
  return 1;
});

call('uint g_unix_fd_add(int, int, OnInput *, void *)', 0, G_IO_IN_OR_HUP, onInput, null);
// On its way out it stores the clipboard.
call('void gtk_main()');
