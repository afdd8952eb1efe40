// Which names a disk takes as they are. The renderer runs this too, so it imports nothing of Node's.
import { MAX_NAME_BYTES } from './paths';

/** Whose rules for names apply. `posix` stands for Linux and macOS hosts, and for the guest. */
export type Naming = 'posix' | 'windows';

/** Windows and macOS count UTF-16 units, so a name of theirs may take three times as many bytes. */
export const MAX_NAME_UNITS = 255;

export interface Objection {
  kind: 'character' | 'ending' | 'device' | 'length';
  cause: string;
  remedy: string;
}

// eslint-disable-next-line no-control-regex -- Windows refuses control characters too
const REFUSED_CHARACTERS = /[<>:"|?*\\\x01-\x1f]/g;
const DROPPED_ENDING = /(?<![. ])[. ]+$/;
/** Windows goes by what stands before the first dot, less any spaces at its end. */
const DEVICE = /^(?:CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(?:COM|LPT)[1-9¹²³])(?= *(?:\.|$))/i;
const EXTENSION = /(?<=.)(\.tar)?\.[^. ]{1,10}$/s;

export const extensionOf = (name: string): string => EXTENSION.exec(name)?.[0] ?? '';

/** Of a name or a path, the first character that Windows refuses. */
export const refusedCharacterIn = (text: string): string | undefined => text.match(REFUSED_CHARACTERS)?.[0];

/** In the unit that the disk counts. */
const lengthOf = (text: string, naming: Naming): number =>
  naming === 'windows' ? text.length : new TextEncoder().encode(text).length;

const limitOf = (naming: Naming): number => (naming === 'windows' ? MAX_NAME_UNITS : MAX_NAME_BYTES);

/** Why the disk would refuse the name, alter it or take it for a device. Undefined if it would store it as it is. */
export function objectionTo(name: string, naming: Naming): Objection | undefined {
  const objection = naming === 'windows' ? objectionOfWindows(name) : undefined;
  if (objection) return objection;
  const length = lengthOf(name, naming);
  if (length <= limitOf(naming)) return undefined;
  const unit = naming === 'windows' ? 'characters' : 'bytes';
  const cause = `The name is ${length} ${unit} long, and the limit is ${limitOf(naming)}.`;
  return { kind: 'length', cause, remedy: 'Shorten the name.' };
}

function objectionOfWindows(name: string): Objection | undefined {
  const character = refusedCharacterIn(name);
  if (character !== undefined) {
    const cause = `The host does not allow ${JSON.stringify(character)} in a name.`;
    return { kind: 'character', cause, remedy: 'Choose a name without it.' };
  }
  const device = DEVICE.exec(name)?.[0];
  if (device !== undefined) {
    const cause = `Windows keeps the name ${device.toUpperCase()} for a device, with or without an extension.`;
    return { kind: 'device', cause, remedy: 'Choose another name, or rename it on the host.' };
  }
  if (!DROPPED_ENDING.test(name)) return undefined;
  const cause = `Windows drops a ${name.endsWith('.') ? 'dot' : 'space'} at the end of a name, and would take it for another.`;
  return { kind: 'ending', cause, remedy: 'Choose a name without it, or rename it on the host.' };
}

/** Cuts the stem, between characters, until it fits together with the ending, and leaves `spare` of the limit unused. */
export function fitName(stem: string, ending: string, naming: Naming, spare = 0): string {
  let room = limitOf(naming) - spare - lengthOf(ending, naming);
  let kept = '';
  for (const character of stem) {
    room -= lengthOf(character, naming);
    if (room < 0) break;
    kept += character;
  }
  return kept + ending;
}

/** The nearest name to which there is no objection. Something else may have it already. */
export function acceptableName(name: string, naming: Naming): string {
  if (!objectionTo(name, naming)) return name;
  const mended =
    naming === 'windows'
      ? name
          .replace(REFUSED_CHARACTERS, '_')
          .replace(DROPPED_ENDING, (ending) => '_'.repeat(ending.length))
          .replace(DEVICE, '$&_')
      : name;
  const extension = extensionOf(mended);
  // The cut may leave a dot or a space at the end, or the name of a device.
  return acceptableName(fitName(mended.slice(0, mended.length - extension.length), extension, naming), naming);
}
