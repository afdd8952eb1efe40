import type { Item } from '../core/target';

/** A file, or a link that may lead to one. */
export const isReadable = (item: Item | undefined): boolean =>
  item !== undefined && !item.isFolder && item.type !== 'other';
