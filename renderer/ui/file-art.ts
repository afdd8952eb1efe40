// The pictures of files and folders, as SVG paths on a grid of 20. Kinds differ in outline and sign as well as colour.
import type { FileKind } from './file-kinds';

export interface Art {
  /** Names a colour in theme.css. On `paper` the signs are dark, and on any other white. */
  colour: string;
  body: string;
  /** Laid over the body, in a lighter shade. */
  light?: string;
  /** A sign drawn with a pen. */
  lines?: string;
  /** A sign that is filled. */
  solid?: string;
}

const box = (x: number, y: number, width: number, height: number): string =>
  `M${x + 2} ${y}h${width - 4}a2 2 0 0 1 2 2v${height - 4}a2 2 0 0 1-2 2h${4 - width}a2 2 0 0 1-2-2v${4 - height}a2 2 0 0 1 2-2z`;

const dot = (x: number, y: number, r: number): string =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`;

const page = (colour: string, lines = ''): Art => ({
  colour,
  body: 'M5 1h7l5 5v11a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2V3a2 2 0 0 1 2-2z',
  light: 'M12 1l5 5h-3.5A1.5 1.5 0 0 1 12 4.5z',
  lines,
});

const GRID = 'M6.5 8.5h7v7h-7zM6.5 12h7M10 8.5v7';
const COG = `${dot(10, 10, 3)}M10 5v2M10 13v2M5 10h2M13 10h2M6.5 6.5l1.4 1.4M12.1 12.1l1.4 1.4M6.5 13.5l1.4-1.4M12.1 7.9l1.4-1.4`;

export const FILE_ART: Record<FileKind | 'special', Art> = {
  file: page('paper'),
  text: page('paper', 'M6.5 8.5h7M6.5 11.5h7M6.5 14.5h4'),
  data: page('paper', 'M8.5 8c-2.2 0-.4 4-2.5 4c2.1 0 .3 4 2.5 4M11.5 8c2.2 0 .4 4 2.5 4c-2.1 0-.3 4-2.5 4'),
  special: page('paper', 'M10 8.5l3.5 3.5l-3.5 3.5l-3.5-3.5z'),
  pdf: page('red', 'M5.2 15v-5h1a1.4 1.4 0 0 1 0 2.8h-1M9.2 10v5h.4a1.9 2.5 0 0 0 0-5zM13.2 15v-5h1.9M13.2 12.5h1.5'),
  document: page('blue', 'M6.5 6.5h3M6.5 9.5h7M6.5 12.5h7M6.5 15.5h5'),
  sheet: page('green', GRID),
  table: page('green', GRID),
  slides: page('orange', 'M6.5 8.5h7v5h-7zM10 13.5v2.5M8 16h4'),
  code: page('teal', 'M8.3 9.5l-2.5 2.5l2.5 2.5M11.7 9.5l2.5 2.5l-2.5 2.5'),
  font: page('slate', 'M6.5 16l3.5-8.5l3.5 8.5M7.7 13.3h4.6'),
  book: {
    colour: 'teal',
    body: box(3, 1, 14, 18),
    light: 'M5 1h1v18H5a2 2 0 0 1-2-2V3a2 2 0 0 1 2-2z',
    lines: 'M9 6.5h5M9 9.5h3',
  },
  image: {
    colour: 'sky',
    body: box(1, 3, 18, 14),
    solid: `M3 15l4.5-6.5l3.5 4.7l2.2-2.5l3.8 4.3z${dot(14.3, 6.9, 1.5)}`,
  },
  audio: {
    colour: 'pink',
    body: box(2, 2, 16, 16),
    lines: 'M8.5 13.3V6.5l5.5-1.2v7',
    solid: dot(7.2, 13.4, 1.8) + dot(12.7, 12.3, 1.8),
  },
  video: {
    colour: 'indigo',
    body: box(1, 3, 18, 14),
    light: [5, 9, 13].map((y) => `M2 ${y}h2v2H2zM16 ${y}h2v2h-2z`).join(''),
    solid: 'M8 6.7l5.2 3.3L8 13.3z',
  },
  archive: {
    colour: 'amber',
    body: box(2, 2, 16, 16),
    lines: 'M8.5 11.5h3v3.5h-3z',
    solid: 'M8 2h2v2H8zM10 4h2v2h-2zM8 6h2v2H8zM10 8h2v2h-2z',
  },
  package: {
    colour: 'amber',
    body: 'M10 1l8 4v10l-8 4l-8-4V5z',
    light: 'M10 1l8 4l-8 4l-8-4z',
    lines: 'M10 9.3v8.7M6.3 3.4l7.7 3.7v3',
  },
  disk: {
    colour: 'steel',
    body: dot(10, 10, 9),
    light: 'M10 10L12.3 1.3a9 9 0 0 1 5.5 4.2zM10 10L7.7 18.7a9 9 0 0 1-5.5-4.2z',
    lines: dot(10, 10, 3),
    solid: dot(10, 10, 1.2),
  },
  database: {
    colour: 'steel',
    body: 'M3 4.5a7 3 0 0 1 14 0v11a7 3 0 0 1-14 0z',
    light: 'M3 4.5a7 3 0 0 1 14 0a7 3 0 0 1-14 0z',
    lines: 'M3.5 9.3a7 3 0 0 0 13 0M3.5 13a7 3 0 0 0 13 0',
  },
  script: { colour: 'slate', body: box(1, 3, 18, 14), lines: 'M5 7.5l3 2.5l-3 2.5M10 13.5h4.5' },
  program: {
    colour: 'indigo',
    body: 'M8.6 1.1a2 2 0 0 1 2.8 0l7.5 7.5a2 2 0 0 1 0 2.8l-7.5 7.5a2 2 0 0 1-2.8 0l-7.5-7.5a2 2 0 0 1 0-2.8z',
    lines: COG,
  },
  library: { colour: 'steel', body: box(2, 2, 16, 16), lines: COG },
};

const folder = (lines = ''): Art => ({
  colour: 'folder',
  body: 'M3 2h4.2a2 2 0 0 1 1.4.6L10 4h7a2 2 0 0 1 2 2v10a2 2 0 0 1-2 2H3a2 2 0 0 1-2-2V4a2 2 0 0 1 2-2z',
  light: box(1, 6, 18, 12),
  lines,
});

const FOLDER_ART = {
  home: folder('M6.5 12l3.5-3.3l3.5 3.3M7.5 11.5v4h5v-4'),
  desktop: folder('M6.5 9.5h7v4h-7zM8.5 15.5h3'),
  documents: folder('M7.5 8.5h3l2 2v5h-5zM9.3 13h1.4'),
  downloads: folder('M10 8.5v4.7M7.7 11l2.3 2.3l2.3-2.3M7 15.5h6'),
  music: folder(`M9 14.3V9.5l4-.9v4.9${dot(8, 14.4, 1)}${dot(12, 13.6, 1)}`),
  pictures: folder(`M6 15l2.7-4l2 2.7l1.3-1.4l2 2.7z${dot(12.7, 9.6, 0.5)}`),
  videos: folder('M8.3 9.2l4.5 2.8l-4.5 2.8z'),
  public: folder(`${dot(10, 10, 1.5)}M7 15.5a3 2.4 0 0 1 6 0z`),
  templates: folder('M7.5 9v6h6z'),
};

const PLAIN_FOLDER = folder();

/** A host's home folder is often shared whole, so these go by the name alone, wherever it is. */
const FOLDER_BY_NAME = new Map<string, Art>([
  ...Object.entries(FOLDER_ART),
  ['photos', FOLDER_ART.pictures],
  ['movies', FOLDER_ART.videos],
]);

export const folderArt = (name: string): Art => FOLDER_BY_NAME.get(name.toLowerCase()) ?? PLAIN_FOLDER;
