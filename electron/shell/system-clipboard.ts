import * as electron from 'electron';
import { GNOME_FILES, URI_LIST } from './clipboard-formats';
import { hasOldDesktopSupport, isOnWayland } from './compatibility';
import { OwnedClipboard } from './electron25/owned-clipboard';

type Formats = Record<string, string>;

/** The desktop's clipboard, with formats under their names on the desktop. */
export interface SystemClipboard extends Pick<electron.Clipboard, 'readText' | 'writeText' | 'clear'> {
  /** Those of the formats that it holds. */
  read(names: string[]): Promise<Formats>;
  /** Gives what was written. If all else fails on Electron 25, that is the format of the desktop's file manager alone. */
  write(formats: Formats, text: string): Promise<Formats>;
  /** A `write` is about to follow. */
  warm?(): void;
}

interface BufferClipboard {
  readBuffer(format: string): Buffer;
  writeBuffer(format: string, buffer: Buffer): void;
}

function bufferFormats(clipboard: BufferClipboard): Pick<SystemClipboard, 'read' | 'write' | 'warm'> {
  const owned = new OwnedClipboard(isOnWayland() ? 'wayland' : 'x11');
  return {
    read(names) {
      const formats = names.map((name) => [name, clipboard.readBuffer(name).toString()] as const);
      return Promise.resolve(Object.fromEntries(formats.filter(([, value]) => value !== '')));
    },
    async write(formats, text) {
      if (await owned.write(formats, text)) return formats;
      const name = process.env.XDG_CURRENT_DESKTOP?.includes('KDE') ? URI_LIST : GNOME_FILES;
      const value = formats[name] ?? '';
      clipboard.writeBuffer(name, Buffer.from(value));
      return { [name]: value };
    },
    warm: () => void owned.start(),
  };
}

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
    ...(hasOldDesktopSupport() ? bufferFormats(clipboard as unknown as BufferClipboard) : itemFormats(clipboard)),
    readText: () => clipboard.readText(),
    writeText: (text) => clipboard.writeText(text),
    clear: () => clipboard.clear(),
  };
}
