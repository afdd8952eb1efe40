import * as z from 'zod/mini';
import type { ChecksumAlgorithm } from '../../jobs/search/measure';
import type { TreeSize } from '../../jobs/types';
import type { FileType } from '../../volumes/volume';
import { call, defineContract, stream } from './core/define';
import type { Explanation } from './core/wire';
import { locationSchema } from './schemas';

export type { ChecksumAlgorithm, TreeSize };

export interface Details {
  /** Of the entry itself, as are all the rest: a link is not followed. */
  type: FileType;
  sizeBytes: number;
  modifiedMs: number;
  accessedMs: number;
  changedMs: number;
  /** Undefined where the storage does not record it. */
  createdMs: number | undefined;
  /** `problem` says why it leads nowhere. */
  link: { target: string; problem: Explanation | undefined } | undefined;
  /** The name of the account, or else its number. */
  owner: string;
  group: string;
  /** Permission bits as the guest sees them, and where the file is stored. */
  mode: number;
  hostMode: number;
  /** With the option `metadata`, chmod changes `mode`. The host does not have a pipe, socket or device of the guest's. */
  keeping: 'mode' | 'entry' | undefined;
  onShare: boolean;
  readOnly: boolean;
}

export const propertiesContract = defineContract('properties', {
  describe: call(locationSchema).gives<Details>(),
  /** Running totals, of which the last is final. */
  measure: stream(z.array(locationSchema)).gives<TreeSize>(),
  /** Gives what was read back afterwards, which need not be what was asked for. */
  chmod: call(z.object({ location: locationSchema, mode: z.int().check(z.gte(0), z.lte(0o7777)) })).gives<Details>(),
  /** Progress, and at last the sum in hexadecimal. */
  checksum: stream(
    z.object({ location: locationSchema, algorithm: z.enum(['md5', 'sha1', 'sha256', 'sha512']) }),
  ).gives<{ doneBytes: number } | { sum: string }>(),
});
