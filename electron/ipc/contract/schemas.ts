// Pieces that several contracts use.
import { z } from 'zod';
import { isPlainName, normalizePath, type Location } from './location';

/** Far above any real path or name, whose own limits the volumes enforce in their own words. */
const MAX_TEXT_LENGTH = 65_536;

export const textSchema = z
  .string()
  .max(MAX_TEXT_LENGTH)
  .refine((text) => !text.includes('\0'), 'must not hold a NUL');

export const nameSchema = textSchema.refine(isPlainName, 'must be one name, with no slash');

export const locationSchema: z.ZodType<Location, Location> = z.object({
  share: textSchema.min(1).nullable(),
  path: textSchema.refine((path) => path === normalizePath(path), 'must be absolute and normalised'),
});
