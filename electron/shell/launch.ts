import { decodeKeepingBytes } from '../base/exact-paths';

/** Those of Chromium and Node that a launcher, a debugger or a user with a graphics problem may add. */
const FOREIGN_SWITCH =
  /^--(no-sandbox|(en|dis)able-[\w-]+|ozone-platform|gtk-version|js-flags|password-store|force-device-scale-factor|lang|inspect(-brk)?|remote-debugging-port)(=|$)/;

/** A path that is not UTF-8 keeps its bytes, so that it is refused as such. */
function pathOfUrl(url: string): string {
  const latin1 = new URL(url).pathname.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  return decodeKeepingBytes(Buffer.from(latin1, 'latin1'));
}

/** Gangway's own words among Electron's. The official runtime also takes the app's folder as its first. */
export function ownWords(argv: readonly string[], hasAppPath: boolean): string[] {
  const end = argv.includes('--') ? argv.indexOf('--') : argv.length;
  const words = argv.filter((word, index) => index > 0 && (index > end || !FOREIGN_SWITCH.test(word)));
  // A desktop entry may hand over a URL.
  return words.slice(hasAppPath ? 1 : 0).map((word) => (word.startsWith('file:///') ? pathOfUrl(word) : word));
}
