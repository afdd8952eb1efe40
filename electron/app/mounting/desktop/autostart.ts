// The autostart entry, by freedesktop.org's specifications for desktop entries and for autostart.

/** What a desktop's own settings write when the user turns an entry off. */
const TURNED_OFF = /^(Hidden=true|X-GNOME-Autostart-enabled=false)$/m;
const HOST_FIELD = 'X-Gangway-Host';
const STRING_ESCAPES: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** A word is quoted for Exec, and then the whole line is escaped as any string of an entry is. */
function execLine(words: string[]): string {
  const quote = (word: string) => (/^[\w@+=:,./-]+$/.test(word) ? word : `"${word.replace(/["`$\\]/g, '\\$&')}"`);
  // GLib looks for the program before it has read %% as %, and a shell is told its name as an argument.
  const runnable = words[0]?.includes('%') ? ['/bin/sh', '-c', 'exec "$0" "$@"', ...words] : words;
  return runnable
    .map((word) => quote(word).replaceAll('%', '%%'))
    .join(' ')
    .replace(/[\\\n\r\t]/g, (character) => STRING_ESCAPES[character] ?? character);
}

export const autostartEntry = (words: string[], hostKey: string): string => `[Desktop Entry]
Type=Application
Name=Gangway shared folders
Comment=Mounts the shares whose switch is on. Gangway writes and removes this file.
Icon=gangway
Exec=${execLine(words)}
Terminal=false
StartupNotify=false
${HOST_FIELD}=${hostKey}
`;

/** Whether a window that merely starts may bring it up to date: it is not another host's, and not turned off. */
export const mayBeMended = (entry: string, hostKey: string): boolean =>
  entry.split('\n').includes(`${HOST_FIELD}=${hostKey}`) && !TURNED_OFF.test(entry);
