// Absolute paths as text, for shares and the guest alike. The renderer runs this too, so it imports nothing.

/** Linux's limits, which hold in a share too. */
export const MAX_NAME_BYTES = 255;
export const MAX_PATH_BYTES = 4095;
/** How many links one path may lead through. */
export const MAX_LINKS = 40;

/** Resolves `.`, `..` and doubled slashes as text. The result is absolute and never climbs above the root. */
export function normalizePath(path: string): string {
  const names: string[] = [];
  for (const name of path.split('/')) {
    if (name === '..') names.pop();
    else if (name !== '' && name !== '.') names.push(name);
  }
  return `/${names.join('/')}`;
}

export const joinPath = (folder: string, name: string): string => (folder === '/' ? `/${name}` : `${folder}/${name}`);

/** The root is its own parent. */
export const parentPath = (path: string): string => path.slice(0, path.lastIndexOf('/')) || '/';

/** Empty for the root. */
export const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** Whether `path` is `folder` or lies below it, going by the text alone. */
export const isWithin = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(folder === '/' ? folder : `${folder}/`);

/** Whether the text is one path component, which cannot lead out of its folder. */
export const isPlainName = (name: string): boolean => name !== '.' && name !== '..' && /^[^/\0]+$/.test(name);
