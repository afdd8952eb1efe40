import * as z from 'zod/mini';
import { call, defineContract } from './core/define';
import type { Location } from './location';
import { locationSchema } from './schemas';

/** A layout from before these could be chosen lacks them. One that is not understood costs nothing but itself. */
const lenient = <Schema extends z.ZodMiniType>(schema: Schema) => z.catch(z.optional(schema), undefined);

const preferencesSchema = z.object({
  showSidebar: z.boolean(),
  showHidden: z.boolean(),
  columns: lenient(z.object({ shown: z.array(z.string()), widthsPx: z.record(z.string(), z.number()) })),
  /** For each view, the steps from its normal size. */
  zoom: lenient(z.object({ details: z.int(), thumbnails: z.int() })),
});

export const layoutSchema = z.object({
  preferences: preferencesSchema,
  tabs: z.array(z.object({ kind: z.string(), state: z.unknown() })),
  activeTab: z.int().check(z.nonnegative()),
});

type StoredPreferences = z.infer<typeof preferencesSchema>;
export type Preferences = { [Key in keyof StoredPreferences]-?: NonNullable<StoredPreferences[Key]> };
export type Layout = z.infer<typeof layoutSchema>;

export const layoutContract = defineContract('layout', {
  /** Tabs are left out if they were saved for another host, whose shares are not here. */
  load: call(z.void()).gives<Layout | undefined>(),
  save: call(layoutSchema).gives(),
  bookmarks: call(z.void()).gives<Location[]>(),
  setBookmark: call(z.object({ location: locationSchema, marked: z.boolean() })).gives<Location[]>(),
});
