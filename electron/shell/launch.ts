import { fileURLToPath } from 'node:url';

/** Those of Chromium and Node that a launcher, a debugger or a user with a graphics problem may add. */
const FOREIGN_SWITCH =
  /^--(no-sandbox|(en|dis)able-[\w-]+|ozone-platform|gtk-version|js-flags|password-store|force-device-scale-factor|lang|inspect(-brk)?|remote-debugging-port)(=|$)/;

/** Gangway's own words among Electron's. The official runtime also takes the app's folder as its first. */
export function ownWords(argv: readonly string[], hasAppPath: boolean): string[] {
  const end = argv.includes('--') ? argv.indexOf('--') : argv.length;
  const words = argv.filter((word, index) => index > 0 && (index > end || !FOREIGN_SWITCH.test(word)));
  // A desktop entry may hand over a URL.
  return words.slice(hasAppPath ? 1 : 0).map((word) => (word.startsWith('file:///') ? fileURLToPath(word) : word));
}
