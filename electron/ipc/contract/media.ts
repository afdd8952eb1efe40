import * as z from 'zod/mini';
import type { Version } from '../../base/identity';
import { MiB } from '../../base/units';
import { call, defineContract } from './core/define';
import { locationSchema } from './schemas';

export const MAX_SLICE_BYTES = MiB;

export interface MediaSlice {
  /** Short at the end of the file. */
  bytes: Uint8Array<ArrayBuffer>;
  /** Of the file, once the bytes had been read. */
  version: Version;
}

export const mediaContract = defineContract(
  'media',
  {
    read: call(
      z.object({
        location: locationSchema,
        offset: z.int().check(z.nonnegative()),
        maxBytes: z.int().check(z.gte(0), z.lte(MAX_SLICE_BYTES)),
      }),
    ).gives<MediaSlice>(),
  },
  'shell',
);
