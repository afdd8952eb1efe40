import * as z from 'zod/mini';
import type { Revision } from '../../documents/contents';
import { draftSchema, textFormatSchema, type Draft } from '../../documents/text/drafts';
import { ENCODING_NAMES } from '../../documents/text/encodings';
import type { Reading } from '../../documents/text/readings';
import type { TextFile, TextPreview, TextSaveOutcome } from '../../documents/text/text-file';
import { call, defineContract } from './core/define';
import type { Location } from './location';
import { locationSchema } from './schemas';

export type { Draft, Reading, TextFile, TextPreview, TextSaveOutcome };

const versionSchema = z.object({
  type: z.enum(['file', 'directory', 'symlink', 'other']),
  hostId: z.union([z.object({ device: z.number(), inode: z.bigint() }), z.undefined()]),
  sizeBytes: z.number(),
  mtimeNs: z.bigint(),
  ctimeNs: z.union([z.bigint(), z.undefined()]),
  btimeNs: z.union([z.bigint(), z.undefined()]),
});

export const editorContract = defineContract('editor', {
  open: call(z.object({ location: locationSchema, encoding: z.optional(z.enum(ENCODING_NAMES)) })).gives<TextFile>(),
  preview: call(locationSchema).gives<TextPreview>(),
  /** `expected` is the fingerprint that the file must still have. Without it, there must be no file. */
  save: call(
    z.object({
      location: locationSchema,
      text: z.string(),
      format: textFormatSchema,
      expected: z.optional(z.string()),
    }),
  ).gives<TextSaveOutcome>(),
  /** Undefined if the file still has the version that is `known`, in which case it is not read. */
  newerVersion: call(z.object({ location: locationSchema, known: z.optional(versionSchema) })).gives<
    Revision | undefined
  >(),
  /** Beside the file, under the first numbered form of its name that nothing has. */
  freeName: call(locationSchema).gives<Location>(),

  drafted: call(z.void()).gives<Location[]>(),
  readDraft: call(locationSchema).gives<Draft | undefined>(),
  keepDraft: call(z.extend(draftSchema, { location: locationSchema })).gives(),
  discardDraft: call(locationSchema).gives(),
});
