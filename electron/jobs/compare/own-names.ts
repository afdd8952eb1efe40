import { tagOfTemporary } from '../../volumes/temporary-names';

const TRASH = /^\.Trash(-\d+)?$/;

/** A temporary file of ours, or a trash folder. No comparison sees one, at any depth. */
export const isOwnName = (name: string): boolean =>
  name.startsWith('.') && (tagOfTemporary(name) !== undefined || name.startsWith('.gw-old-') || TRASH.test(name));
