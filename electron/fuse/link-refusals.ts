// A program that is refused a link learns only "Operation not permitted". The cause and its remedy are told here.
import { systemClock } from '../base/clock';
import { isLinkRefusal, type FsError } from '../base/errors';
import type { Handler, Handlers } from './request';

/** An installer may try hundreds of links. */
const QUIET_MS = 60_000;

export function tellingOfLinkRefusals(handlers: Handlers, tell: (refusal: FsError) => void): Handlers {
  const { SYMLINK: makeLink } = handlers;
  let toldAtMs = -Infinity;
  const SYMLINK: Handler | undefined =
    makeLink &&
    (async (request) => {
      try {
        return await makeLink(request);
      } catch (error) {
        if (isLinkRefusal(error) && systemClock.nowMs() - toldAtMs >= QUIET_MS) {
          toldAtMs = systemClock.nowMs();
          tell(error);
        }
        throw error;
      }
    });
  return { ...handlers, SYMLINK };
}
