import { isHiddenName } from '../../vboxsf/calls/hide';
import { isDraftName } from '../../vboxsf/stored-links/drafts';
import { tagOfTemporary } from '../../volumes/temporary-names';

const TRASH = /^\.Trash(-\d+)?$/;

/** A temporary file of ours, or a trash folder. No comparison sees one, at any depth. */
export const isOwnName = (name: string): boolean =>
  name.startsWith('.') &&
  (tagOfTemporary(name) !== undefined ||
    name.startsWith('.gw-old-') ||
    isHiddenName(name) ||
    isDraftName(name) ||
    TRASH.test(name));
