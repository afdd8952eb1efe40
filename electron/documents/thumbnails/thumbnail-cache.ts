// The thumbnails that all of a desktop's programs share, by freedesktop.org's Thumbnail Managing Standard.
import { createHash } from 'node:crypto';
import pkg from '../../../package.json';
import type { Version } from '../../base/identity';
import { MiB, NS_PER_S } from '../../base/units';
import { joinPath, type Location } from '../../volumes/location';
import { writeAtomically } from '../../volumes/staged-file';
import { locationOf, lstatIfPresent, makeFolders, parentPlace, type Place, type Resolve } from '../../volumes/volume';
import { readSlice } from '../contents';
import { pngWithText, textOfPng, type PngText } from './png-text';

/** The standard's folders, by the longest side of what they hold. */
const FOLDERS = { 128: 'normal', 256: 'large', 512: 'x-large', 1024: 'xx-large' };
export type ThumbnailPx = keyof typeof FOLDERS;

/** Another program, or a later Gangway, may succeed where this one failed. */
const FAILURES = `fail/gangway-${pkg.version}`;
const MAX_PNG_BYTES = 8 * MiB;
/** The standard's whole seconds would miss a picture that is saved twice in one. */
const EXACT_MTIME = 'X-Gangway::MTimeNs';

const BLANK_PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAAC0lEQVR4nGNgAAIAAAUAAXpeqz8AAAAASUVORK5CYII=',
  'base64',
);

/** The file that a thumbnail shows, as it then was. */
export interface Original {
  location: Location;
  sizeBytes: number;
  mtimeNs: bigint;
}

export const originalOf = (place: Place, { sizeBytes, mtimeNs }: Version): Original => ({
  location: locationOf(place),
  sizeBytes,
  mtimeNs,
});

/** Escaped exactly as GLib does, since the hash of this text names the thumbnail. */
function uriOf({ share, path }: Location): string {
  const escaped = encodeURI(path).replace(/[#;?]/g, encodeURIComponent);
  return share === null ? `file://${escaped}` : `vboxsf://${encodeURIComponent(share)}${escaped}`;
}

const textFor = ({ location, sizeBytes, mtimeNs }: Original) => ({
  'Thumb::URI': uriOf(location),
  'Thumb::MTime': String(mtimeNs / NS_PER_S),
  'Thumb::Size': String(sizeBytes),
  [EXACT_MTIME]: String(mtimeNs),
});

/** Only the URI and the time must be there. Some programs give the time a fraction. */
function describes(text: PngText | undefined, original: Original): boolean {
  const wanted = textFor(original);
  return (
    text?.['Thumb::URI'] === wanted['Thumb::URI'] &&
    text['Thumb::MTime']?.split('.')[0] === wanted['Thumb::MTime'] &&
    (['Thumb::Size', EXACT_MTIME] as const).every((key) => (text[key] ?? wanted[key]) === wanted[key])
  );
}

export class ThumbnailCache {
  readonly #root: string;
  readonly #resolve: Resolve;

  constructor(root: string, resolve: Resolve) {
    this.#root = root;
    this.#resolve = resolve;
  }

  /** The smallest that is up to date and at least this large, whoever made it. */
  async find(original: Original, minPx: number): Promise<Buffer | undefined> {
    for (const [sidePx, folder] of Object.entries(FOLDERS)) {
      const png = Number(sidePx) >= minPx && (await this.#read(folder, original));
      if (png) return png;
    }
    return undefined;
  }

  async hasFailed(original: Original): Promise<boolean> {
    return (await this.#read(FAILURES, original)) !== undefined;
  }

  keep(original: Original, sidePx: ThumbnailPx, png: Buffer): Promise<void> {
    return this.#write(FOLDERS[sidePx], original, png);
  }

  keepFailure(original: Original): Promise<void> {
    return this.#write(FAILURES, original, BLANK_PNG);
  }

  #placeOf(folder: string, { location }: Original): Promise<Place> {
    const name = `${createHash('md5').update(uriOf(location)).digest('hex')}.png`;
    return this.#resolve({ share: null, path: joinPath(this.#root, `${folder}/${name}`) });
  }

  /** One that is stale, damaged or unreadable counts as missing, and so gets replaced. */
  async #read(folder: string, original: Original): Promise<Buffer | undefined> {
    const slice = await readSlice(await this.#placeOf(folder, original), 0, MAX_PNG_BYTES).catch(() => undefined);
    return slice && describes(textOfPng(slice.bytes), original) ? slice.bytes : undefined;
  }

  async #write(folder: string, original: Original, png: Buffer): Promise<void> {
    // Looking at the cache must not add to it.
    if (original.location.share === null && original.location.path.startsWith(`${this.#root}/`)) return;
    const place = await this.#placeOf(folder, original);
    await makeFolders(parentPlace(place), 0o700);
    await writeAtomically(place, { mode: 0o600, replacing: () => lstatIfPresent(place) }, (file) =>
      file.write(pngWithText(png, { ...textFor(original), Software: 'Gangway' }), 0),
    );
  }
}
