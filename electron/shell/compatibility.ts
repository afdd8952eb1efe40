// Everything that differs between Electron 45, which the code is typed against, and 25, the oldest it runs on.
import * as electron from 'electron';

/** For the preload. Empty if the file is not on disk. */
export function pathOfFile(file: File): string {
  const { webUtils } = electron as Partial<typeof electron>;
  return webUtils ? webUtils.getPathForFile(file) : (file as File & { path: string }).path;
}

type Formats = Record<string, string>;

/** The desktop's clipboard, with formats under their names on the desktop. */
export interface SystemClipboard extends Pick<electron.Clipboard, 'readText' | 'writeText' | 'clear'> {
  /** Those of the formats that it holds. */
  read(names: string[]): Promise<Formats>;
  /** Gives what was written. Electron 25 holds one format at a time, so there it is the `preferred` one alone. */
  write(formats: Formats, text: string, preferred: string): Promise<Formats>;
}

interface BufferClipboard {
  readBuffer(format: string): Buffer;
  writeBuffer(format: string, buffer: Buffer): void;
}

const bufferFormats = (clipboard: BufferClipboard): Pick<SystemClipboard, 'read' | 'write'> => ({
  read(names) {
    const formats = names.map((name) => [name, clipboard.readBuffer(name).toString()] as const);
    return Promise.resolve(Object.fromEntries(formats.filter(([, value]) => value !== '')));
  },
  write(formats, _text, preferred) {
    const value = formats[preferred] ?? '';
    clipboard.writeBuffer(preferred, Buffer.from(value));
    return Promise.resolve({ [preferred]: value });
  },
});

const itemTypeOf = (name: string): string =>
  name === 'text/uri-list' ? name : `electron application/osclipboard;format="${name}"`;

const itemFormats = (clipboard: electron.Clipboard): Pick<SystemClipboard, 'read' | 'write'> => ({
  async read(names) {
    const formats: Formats = {};
    for (const item of await clipboard.read()) {
      for (const name of names) {
        // It rejects for a format that is absent.
        const blob = await item.getType(itemTypeOf(name)).catch(() => undefined);
        if (blob && 'text' in blob) formats[name] = await blob.text();
      }
    }
    return formats;
  },
  async write(formats, text) {
    const blobs = Object.entries(formats).map(([name, value]) => [itemTypeOf(name), new Blob([value])] as const);
    await clipboard.write([new electron.ClipboardItem({ ...Object.fromEntries(blobs), 'text/plain': text })]);
    return formats;
  },
});

export function systemClipboard(): SystemClipboard {
  const { clipboard } = electron;
  return {
    ...('readBuffer' in clipboard ? bufferFormats(clipboard as unknown as BufferClipboard) : itemFormats(clipboard)),
    readText: () => clipboard.readText(),
    writeText: (text) => clipboard.writeText(text),
    clear: () => clipboard.clear(),
  };
}
