// Pieces that several contracts use.
import * as z from 'zod/mini';
import { isPlainName, normalizePath, type Location } from './location';

/** Far above any real path or name, whose own limits the volumes enforce in their own words. */
const MAX_TEXT_LENGTH = 65_536;

export const textSchema = z
  .string()
  .check(z.maxLength(MAX_TEXT_LENGTH))
  .check(z.refine((text) => !text.includes('\0'), 'must not hold a NUL'));

export const nameSchema = textSchema.check(z.refine(isPlainName, 'must be one name, with no slash'));

export const locationSchema: z.ZodMiniType<Location, Location> = z.object({
  share: z.nullable(textSchema.check(z.minLength(1))),
  path: textSchema.check(z.refine((path) => path === normalizePath(path), 'must be absolute and normalised')),
});
