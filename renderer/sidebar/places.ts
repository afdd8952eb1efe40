import { defineStore } from 'pinia';
import { computed, shallowRef } from 'vue';
import type { layoutContract } from '../../electron/ipc/contract/layout';
import { nameOf, sameLocation, type Location } from '../../electron/ipc/contract/location';
import type { GuestPlace } from '../../electron/ipc/contract/shares';
import { browsing } from '../browser/api';
import { connect } from '../core/ipc';
import { sharesApi } from '../shares/store';

const stored = connect<typeof layoutContract>('layout');

/** What the window knows of the guest: its usual folders, its users, and the bookmarks. */
export const usePlaces = defineStore('places', () => {
  const guest = shallowRef<GuestPlace[]>([]);
  const bookmarks = shallowRef<Location[]>([]);
  const userNames = shallowRef(new Map<number, string>());

  const home = computed((): Location => ({ share: null, path: guest.value[0]?.path ?? '/' }));

  async function load(): Promise<void> {
    const [places, marks, users] = await Promise.all([
      sharesApi.call('guestPlaces'),
      stored.call('bookmarks'),
      browsing.call('userNames'),
    ]);
    [guest.value, bookmarks.value, userNames.value] = [places, marks, new Map(users)];
  }

  /** Null is the list of shares. */
  function labelOf(location: Location | null): string {
    if (!location) return 'Shares';
    return guest.value.find(({ path }) => sameLocation(location, { share: null, path }))?.label ?? nameOf(location);
  }

  /** The English name of one of the guest's usual folders, whatever the user calls it. For any other, its own name. */
  const usualNameOf = (folder: Location): string =>
    guest.value.find(({ path }) => sameLocation(folder, { share: null, path }))?.kind ?? nameOf(folder);

  const userName = (uid: number): string => userNames.value.get(uid) ?? String(uid);

  const isBookmarked = (location: Location | undefined): boolean =>
    bookmarks.value.some((bookmark) => location && sameLocation(bookmark, location));

  async function setBookmark(location: Location, marked: boolean): Promise<void> {
    bookmarks.value = await stored.call('setBookmark', { location, marked });
  }

  return { guest, bookmarks, home, load, labelOf, usualNameOf, userName, isBookmarked, setBookmark };
});
