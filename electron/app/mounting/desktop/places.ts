// The sidebars of file managers. Each function gives the file with Gangway's entries as they should be, and all
// others as they were.
import { pathToFileURL } from 'node:url';
import { isWithin } from '../../../base/paths';
import { asBytes } from './text-files';

export interface Place {
  share: string;
  point: string;
}

/** GTK's bookmarks have no room for a mark, so ours are known by their label. One that the user renames is theirs. */
const GTK_LABEL_END = ' (shared folder)';
const KDE_ID_START = 'gangway/';
const KDE_BOOKMARK = /[ \t]*<bookmark\s[^>]*(?<!\/)>.*?<\/bookmark>\n?/gs;

const urlOf = ({ point }: Place): string => pathToFileURL(point).href;
const labelOf = ({ share }: Place): string => share.replace(/\p{Control}/gu, ' ');
const escapeXml = (text: string): string => text.replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** GIO's rule, by which Nautilus, Nemo, Thunar and GTK's dialogs list a mount with no help from us. */
function isListedByGio({ point }: Place, home: string): boolean {
  return !point.includes('/.') && [home, '/media', '/run/media'].some((folder) => isWithin(folder, point));
}

export function withGtkBookmarks(text: string | undefined, places: Place[], home: string): string | undefined {
  const lines = text?.split(/(?<=\n)/) ?? [];
  const wanted = places.filter((place) => !isListedByGio(place, home));
  const lineOf = (place: Place) => asBytes(`${urlOf(place)} ${labelOf(place)}${GTK_LABEL_END}\n`);
  const kept = lines.filter((line) => !line.endsWith(`${GTK_LABEL_END}\n`) || wanted.map(lineOf).includes(line));
  const added = wanted.filter((place) => !kept.some((line) => line.trimEnd().split(' ')[0] === urlOf(place)));
  if (added.length === 0) return text && kept.join('');
  return kept.join('').replace(/[^\n]$/, '$&\n') + added.map(lineOf).join('');
}

const kdeIdOf = (place: Place): string => `<ID>${KDE_ID_START}${encodeURIComponent(place.point)}</ID>`;

const kdeBookmark = (place: Place): string => ` <bookmark href="${escapeXml(urlOf(place))}">
  <title>${escapeXml(labelOf(place))}</title>
  <info>
   <metadata owner="http://freedesktop.org">
    <bookmark:icon name="folder-remote"/>
   </metadata>
   <metadata owner="http://www.kde.org">
    ${kdeIdOf(place)}
   </metadata>
  </info>
 </bookmark>
`;

/** KDE lists no FUSE mount of a kind that it does not know. Its file is not made here: KDE fills a new one itself. */
export function withKdePlaces(text: string | undefined, places: Place[]): string | undefined {
  if (!text?.includes('</xbel>')) return text;
  const isOutdated = (bookmark: string) =>
    bookmark.includes(`<ID>${KDE_ID_START}`) && !places.some((place) => bookmark.includes(kdeIdOf(place)));
  const kept = text.replace(KDE_BOOKMARK, (bookmark) => (isOutdated(bookmark) ? '' : bookmark));
  const isThere = (place: Place) => kept.includes(kdeIdOf(place)) || kept.includes(`href="${escapeXml(urlOf(place))}"`);
  const added = places.filter((place) => !isThere(place));
  const end = kept.lastIndexOf('</xbel>');
  return kept.slice(0, end) + asBytes(added.map(kdeBookmark).join('')) + kept.slice(end);
}
