import * as z from 'zod/mini';
import { call, defineContract } from './core/define';
import type { Location } from './location';
import { locationSchema } from './schemas';

const preferencesSchema = z.object({ showSidebar: z.boolean(), showHidden: z.boolean() });

export const layoutSchema = z.object({
  preferences: preferencesSchema,
  tabs: z.array(z.object({ kind: z.string(), state: z.unknown() })),
  activeTab: z.int().check(z.nonnegative()),
});

export type Preferences = z.infer<typeof preferencesSchema>;
export type Layout = z.infer<typeof layoutSchema>;

export const layoutContract = defineContract('layout', {
  /** Tabs are left out if they were saved for another host, whose shares are not here. */
  load: call(z.void()).gives<Layout | undefined>(),
  save: call(layoutSchema).gives(),
  bookmarks: call(z.void()).gives<Location[]>(),
  setBookmark: call(z.object({ location: locationSchema, marked: z.boolean() })).gives<Location[]>(),
});
