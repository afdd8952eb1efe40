import { nameOf, parentOf, sameLocation, type Location } from '../../electron/ipc/contract/location';

interface Titled {
  title: string;
  location: Location | undefined;
}

/** Tabs of one title that show different places say where each is: by its share, or else by the folder above. */
export const captionsOf = (tabs: Titled[]): string[] =>
  tabs.map(({ title, location }) => {
    if (!location) return title;
    const rivals = tabs.flatMap((other) =>
      other.title === title && other.location && !sameLocation(other.location, location) ? other.location : [],
    );
    if (rivals.length === 0) return title;
    const sharesItsDisk = rivals.some(({ share }) => share === location.share);
    return `${title} · ${sharesItsDisk ? nameOf(parentOf(location)) : (location.share ?? 'guest')}`;
  });
