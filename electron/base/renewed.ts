/**
 * For a map or set of what is in flight, to be assigned to it after each deletion. V8 links each table that it has
 * outgrown to the next, so once one has aged, all that passes through the later ones is kept until a full collection.
 */
export function renewedIfEmpty<T extends Map<unknown, unknown> | Set<unknown>>(collection: T): T {
  return collection.size > 0 ? collection : ((collection instanceof Map ? new Map() : new Set()) as T);
}
