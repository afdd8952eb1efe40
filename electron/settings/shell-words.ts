// Reads a pasted shell command without running any of it.
import { findLocalAccount } from '../vboxsf/options/accounts';

/** Any other name stays a name, which the options take too: asking a directory service costs a process each time. */
const idOf = (kind: 'user' | 'group', name: string) => String(findLocalAccount(kind, name)?.id ?? name);

/** The substitutions that people use for an owner. `uid=$(id -u)` means "me", which is an empty value here. */
const IDIOMS: [pattern: RegExp, value: (name: string) => string][] = [
  [
    /(?:\$\(|`)\s*(?:id -[ug]n?(?: "?\$\{?USER\}?"?)?|whoami)\s*[)`]|\$\{?(?:E?UID|GID|USER|SUDO_[UG]ID)\b\}?/g,
    () => '',
  ],
  [/(?:\$\(|`)\s*id -u ([\w.-]+)\s*[)`]/g, (name) => idOf('user', name)],
  [/(?:\$\(|`)\s*(?:id -g|getent group) ([\w.-]+)(?: *\| *cut [^)`]*)?\s*[)`]/g, (name) => idOf('group', name)],
];

export function expandOwnerIdioms(command: string): string {
  const expanded = IDIOMS.reduce(
    (text, [pattern, value]) => text.replace(pattern, (_, name: string) => value(name) || '\0'),
    command,
  );
  return expanded.replace(/\b[ug]id=(["']?)\0\1/g, ',').replaceAll('\0', '$USER');
}

const TOKEN = /&&|\|\||[;|&]|#.*|(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^\s;|&])+/g;
const QUOTED = /'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)/g;

const unquote = (word: string) =>
  word.replace(
    QUOTED,
    (_, single?: string, double?: string, escaped?: string) =>
      single ?? escaped ?? (double ?? '').replace(/\\([$`"\\])/g, '$1'),
  );

/** The words of each command on a line, with their quotes removed. */
export function splitCommands(line: string): string[][] {
  const commands: string[][] = [[]];
  for (const token of line.match(TOKEN) ?? []) {
    if (/^[;|&#]/.test(token)) commands.push([]);
    else commands.at(-1)?.push(unquote(token));
  }
  return commands;
}
