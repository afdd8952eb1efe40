// What a name suggests that a file is. Only the icon and the Type column depend on it.

const EXTENSIONS = {
  Image: 'png jpg jpeg gif webp bmp svg ico avif tif tiff heic psd xcf',
  Audio: 'mp3 wav ogg oga opus flac m4a aac',
  Video: 'mp4 m4v webm mkv mov avi ogv',
  Archive: 'zip tar gz tgz bz2 xz zst 7z rar deb rpm jar iso asar',
  Code: 'c h cc cpp hpp rs go py rb js mjs cjs ts tsx jsx vue java kt cs php sh bash ps1 html css xml sql lua',
  Data: 'json yaml yml toml ini conf cfg lock db sqlite',
  Table: 'csv tsv xls xlsx ods',
  Text: 'txt md rst log tex',
  Document: 'pdf doc docx odt rtf ppt pptx odp epub',
};

export type FileKind = keyof typeof EXTENSIONS | 'File';

const KIND_BY_EXTENSION = new Map(
  Object.entries(EXTENSIONS).flatMap(([kind, list]) => list.split(' ').map((one) => [one, kind as FileKind] as const)),
);

/** In lower case and without the dot. A leading dot begins no extension. */
export function extensionOf(name: string): string {
  const dot = name.lastIndexOf('.');
  return dot > 0 ? name.slice(dot + 1).toLowerCase() : '';
}

export const kindOfName = (name: string): FileKind => KIND_BY_EXTENSION.get(extensionOf(name)) ?? 'File';
