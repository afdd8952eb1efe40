import * as z from 'zod/mini';
import { call, defineContract, event } from './core/define';
import type { Location } from './location';

/** Someone ran `gangway` while this window was open. */
export interface Invitation {
  location: Location | undefined;
  /** They named another host, other shares or other options than this window has. */
  otherHost: boolean;
}

export const windowContract = defineContract('window', {
  about: call(z.void()).gives<{ version: string; electron: string }>(),
  /** The location on the command line. It is given once, so that a reloaded page stays where it was. */
  takeStartLocation: call(z.void()).gives<Location | undefined>(),
  invited: event(z.void()).gives<Invitation>(),
  /** The user wants to close the window. The page asks what it must, then calls `quit`. */
  closeRequested: event(z.void()).gives(),
  quit: call(z.void()).gives(),
  /** False while minimised or on another workspace. */
  visible: event(z.void()).gives<boolean>(),
  copyText: call(z.string()).gives(),
});
