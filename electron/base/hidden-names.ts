// Which names a file manager keeps out of sight. The renderer runs this too.
// It is only about showing: copies, moves and deletions take hidden entries like any others.

/** What Windows and macOS leave in folders and hide by an attribute, which the host does not pass on. */
const HOST_LITTER =
  /^(?:thumbs\.db(?::encryptable)?|ehthumbs(?:_vista)?\.db|desktop\.ini|\$recycle\.bin|system volume information|__macosx|icon\r|~\$.+\.(?:doc|dot|xls|xlt|ppt|pps|rtf)[xmb]?)$/i;

export const isHiddenName = (name: string): boolean => name.startsWith('.') || HOST_LITTER.test(name);
