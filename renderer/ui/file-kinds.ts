// What a name suggests that a file is. Nothing is read, so this costs a huge folder nothing.

/** For each kind: its noun in the Type column, and its extensions. */
const KINDS = {
  pdf: ['document', 'pdf'],
  document: ['document', 'doc docx docm dot dotx odt ott fodt rtf pages wpd xps'],
  sheet: ['spreadsheet', 'xls xlsx xlsm xlsb xltx ods ots fods numbers'],
  table: ['table', 'csv tsv'],
  slides: ['presentation', 'ppt pptx pptm pps ppsx potx odp otp fodp'],
  book: ['book', 'epub mobi azw3 djvu fb2 cbz cbr chm'],
  text: ['text', 'txt text md markdown rst adoc org log tex nfo srt vtt'],
  code: [
    'code',
    'c h cc cpp cxx hh hpp m mm s asm rs go zig py pyi ipynb rb pl pm js mjs cjs ts mts cts tsx jsx vue svelte java ' +
      'kt kts scala gradle cs fs vb swift dart php lua r jl hs ml ex exs erl clj el html htm css scss less sql proto ' +
      'cmake mk diff patch',
  ],
  script: ['script', 'sh bash zsh fish ps1 bat cmd vbs'],
  data: ['data', 'json jsonc jsonl yaml yml toml xml plist ini conf cfg env properties reg lock desktop service'],
  database: ['database', 'db sqlite sqlite3 mdb accdb odb dbf parquet'],
  image: [
    'image',
    'png jpg jpeg jxl gif webp bmp svg ico icns avif tif tiff heic heif psd xcf kra dng cr2 cr3 nef arw',
  ],
  audio: ['audio', 'mp3 wav ogg oga opus flac m4a m4b aac wma aif aiff mid midi'],
  video: ['video', 'mp4 m4v webm mkv mov avi ogv wmv mpg mpeg m2ts flv 3gp'],
  archive: ['archive', 'zip tar gz tgz bz2 tbz2 xz txz zst lz lz4 7z rar cab cpio jar war asar'],
  package: ['package', 'deb rpm apk snap flatpak msi msix pkg whl'],
  disk: ['disk image', 'iso img dmg vdi vmdk vhd vhdx qcow2 ova squashfs wim'],
  program: ['program', 'exe appimage run elf wasm'],
  library: ['library', 'dll so dylib ko'],
  font: ['font', 'ttf ttc otf woff woff2 pfb'],
  file: ['file', ''],
} as const;

export type FileKind = keyof typeof KINDS;

const kindsByWord = (lists: [FileKind, string][]): Map<string, FileKind> =>
  new Map(lists.flatMap(([kind, list]) => list.split(' ').map((word) => [word, kind] as const)));

const KIND_BY_EXTENSION = kindsByWord(Object.entries(KINDS).map(([kind, [, list]]) => [kind as FileKind, list]));

const KIND_BY_BARE_NAME = kindsByWord([
  ['text', 'readme license licence copying authors changelog changes news notice todo'],
  ['code', 'makefile dockerfile containerfile vagrantfile gemfile rakefile justfile'],
  ['script', '.bashrc .bash_profile .profile .zshrc'],
  ['data', '.gitignore .gitattributes .gitconfig .editorconfig .env .npmrc'],
]);

/** In lower case and without the dot. A leading dot begins no extension. */
export function extensionOf(name: string): string {
  const dot = name.lastIndexOf('.');
  return dot > 0 ? name.slice(dot + 1).toLowerCase() : '';
}

/** A mode of 777 says nothing: shares and FAT disks give it to every file. */
export function kindOfName(name: string, mode = 0): FileKind {
  const extension = extensionOf(name);
  if (extension !== '') return KIND_BY_EXTENSION.get(extension) ?? 'file';
  const isExecutable = (mode & 0o111) !== 0 && (mode & 0o777) !== 0o777;
  return KIND_BY_BARE_NAME.get(name.toLowerCase()) ?? (isExecutable ? 'program' : 'file');
}

export const nounOfKind = (kind: FileKind): string => KINDS[kind][0];

const READABLE = new Set<FileKind>(['text', 'table', 'code', 'script', 'data', 'file']);

/** False if the name shows that it is nothing for a text editor. */
export const mayBeText = (name: string): boolean => READABLE.has(kindOfName(name));
