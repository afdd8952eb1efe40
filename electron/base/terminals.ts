/** Each with the words that come before a command for it to run. The desktop's own choice is first. */
const KNOWN = new Map([
  ['xdg-terminal-exec', []],
  ['x-terminal-emulator', ['-e']],
  ['gnome-terminal', ['--']],
  ['konsole', ['-e']],
  ['xfce4-terminal', ['-x']],
  ['mate-terminal', ['-x']],
  ['qterminal', ['-e']],
  ['lxterminal', ['-e']],
  ['kgx', ['--']],
  ['alacritty', ['-e']],
  ['kitty', []],
  ['foot', []],
  ['xterm', ['-e']],
]);

/** The programs to try, in order. */
export const terminalsFor = (env: NodeJS.ProcessEnv): string[] => [
  ...(env.TERMINAL ? [env.TERMINAL] : []),
  ...KNOWN.keys(),
];

export const wordsBeforeCommand = (terminal: string): string[] => KNOWN.get(terminal.replace(/.*\//, '')) ?? ['-e'];
