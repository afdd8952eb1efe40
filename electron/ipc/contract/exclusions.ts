import * as z from 'zod/mini';
import { MAX_PATTERNS, objectionToPattern } from '../../base/pattern-lines';
import { textSchema } from './schemas';

export const excludeSchema = z
  .array(textSchema.check(z.refine((text) => !objectionToPattern(text), 'must be a pattern as in a .gitignore')))
  .check(z.maxLength(MAX_PATTERNS));
