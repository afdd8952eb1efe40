// The `.trashinfo` file of the freedesktop.org Trash specification.

export const INFO_SUFFIX = '.trashinfo';

export interface TrashInfo {
  /** Absolute in the home trash, otherwise from the top of the volume. */
  path: string;
  deletedAtMs: number | undefined;
}

/** The specification wants local time, with no zone. */
const localTime = (date: Date): string =>
  new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);

export function formatTrashInfo(path: string, deletedAt: Date): string {
  return `[Trash Info]\nPath=${path.split('/').map(encodeURIComponent).join('/')}\nDeletionDate=${localTime(deletedAt)}\n`;
}

/** Undefined if it is damaged, or if the path is not UTF-8. */
export function parseTrashInfo(text: string): TrashInfo | undefined {
  const valueOf = (key: string): string | undefined => new RegExp(`^${key} *= *(.*?)\\r?$`, 'm').exec(text)?.[1];
  const path = valueOf('Path');
  if (!/^\[Trash Info\]/m.test(text) || !path) return undefined;
  const deletedAtMs = Date.parse(valueOf('DeletionDate')?.replace(/^(\d{4})(\d\d)(\d\d)T/, '$1-$2-$3T') ?? '');
  try {
    return { path: decodeURIComponent(path), deletedAtMs: Number.isNaN(deletedAtMs) ? undefined : deletedAtMs };
  } catch {
    return undefined;
  }
}
