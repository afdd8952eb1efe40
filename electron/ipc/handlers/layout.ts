import { join } from 'node:path';
import * as z from 'zod/mini';
import type { HostChoice } from '../../app/host-choice';
import { VersionedFile } from '../../base/versioned-file';
import { sameLocation } from '../../volumes/location';
import { defineHandlers } from '../backend';
import { layoutContract, layoutSchema } from '../contract/layout';
import { locationSchema } from '../contract/schemas';

const storedLayout = z.extend(layoutSchema, { host: z.string() });
const storedBookmarks = z.object({ bookmarks: z.array(locationSchema) });

const identityOf = (host: HostChoice): string =>
  host.kind === 'embedded' ? `embedded:${host.shares.map(({ name }) => name).join()}` : `${host.kind}:${host.path}`;

export default defineHandlers(layoutContract, ({ workspace: { folders, host }, notices, beforeClose }) => {
  const fileOf = <T extends object>(path: string, schema: z.ZodMiniType<T>): VersionedFile<T> =>
    new VersionedFile(path, { version: 1, parse: (stored) => schema.parse(stored) }, notices.raise);
  const layouts = fileOf(join(folders.state, 'layout.json'), storedLayout);
  const marks = fileOf(join(folders.config, 'bookmarks.json'), storedBookmarks);
  beforeClose(() => Promise.all([layouts.idle(), marks.idle()]));

  return {
    async load() {
      const layout = await layouts.read();
      return layout && (layout.host === identityOf(host) ? layout : { ...layout, tabs: [] });
    },
    async save(layout) {
      await layouts.update(() => ({ ...layout, host: identityOf(host) }));
    },
    bookmarks: async () => (await marks.read())?.bookmarks ?? [],
    async setBookmark({ location, marked }) {
      const { bookmarks } = await marks.update((current) => {
        const others = current?.bookmarks.filter((bookmark) => !sameLocation(bookmark, location)) ?? [];
        return { bookmarks: marked ? [...others, location] : others };
      });
      return bookmarks;
    },
  };
});
