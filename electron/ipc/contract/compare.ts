// The page sends choices, and gets the rows in sight. The plan and the versions that it rests on stay in the worker.
import * as z from 'zod/mini';
import type { Both, CompareProgress, DifferenceKind, Direction, SafetyStop, Side } from '../../jobs/compare/types';
import type { Action } from '../../jobs/sync/types';
import type { FileType } from '../../volumes/volume';
import { call, defineContract, event, stream } from './core/define';
import type { Explanation } from './core/wire';
import { excludeSchema } from './exclusions';
import type { Location } from './location';
import { locationSchema, textSchema } from './schemas';

export type { Action, Both, CompareProgress, DifferenceKind, Direction, SafetyStop, Side };

const MAX_ROWS_AT_ONCE = 1000;

export interface Entry {
  location: Location;
  type: FileType;
  /** Of a folder that the other side lacks, that of the files in it. */
  sizeBytes: number;
  mtimeMs: number;
}

export interface Row extends Both<Entry | undefined> {
  /** From the folder whose row it lies under, or else from the top. */
  name: string;
  /** How many folders' rows it lies under. */
  depth: number;
  kind: DifferenceKind;
  innerCount: number;
  isOpen: boolean;
  action: Action;
  /** Something else is done with some of what it holds. */
  isMixed: boolean;
  replacesNewer: boolean;
  possible: Action[];
  /** Why it was not compared, or cannot be copied. */
  problem: Explanation | undefined;
}

export interface Overview {
  rowCount: number;
  /** Whatever the filter. */
  kindCounts: Partial<Record<DifferenceKind, number>>;
  equalCount: number;
  /** Of what passes the filter, since nothing else is synchronised. */
  totals: Record<Action, { count: number; bytes: number }>;
  /** Files that would be replaced by older ones. */
  overNewerCount: number;
}

export interface Findings {
  overview: Overview;
  /** The first of the folders and names that could not be read. */
  problems: Explanation[];
  problemCount: number;
  /** They are one folder, or one lies in the other, and so cannot be synchronised. */
  overlaps: boolean;
}

/** What the user must know before a run. */
export interface Review {
  overview: Overview;
  stops: SafetyStop[];
  changedSides: Side[];
  /** Sides on which something would be removed or replaced for good. */
  withoutTrash: Side[];
}

const rulesSchema = z.object({ direction: z.enum(['to-right', 'to-left', 'both']), deletesExtras: z.boolean() });
export type Rules = z.infer<typeof rulesSchema>;

const kindSchema: z.ZodMiniType<DifferenceKind, DifferenceKind> = z.enum([
  'only-left',
  'only-right',
  'left-newer',
  'right-newer',
  'different',
  'other-type',
  'respelt',
  'unknown',
]);

/** No kinds means all. `text` is part of the path, or a pattern for the whole name if it has `*` or `?`. */
const filterSchema = z.object({ kinds: z.array(kindSchema), text: textSchema });
export type Filter = z.infer<typeof filterSchema>;

const choiceSchema = z.enum(['to-left', 'to-right', 'remove', 'keep-both', 'clear', 'tick']);
export type Choice = z.infer<typeof choiceSchema>;

const position = z.int().check(z.gte(0));
/** Rows by their positions, `end` not included. */
const spanSchema = z.object({ start: position, end: position });
export type Span = z.infer<typeof spanSchema>;

const checklist = z.object({ id: textSchema });

export const compareContract = defineContract('compare', {
  /** Makes room for a checklist under an id of the page's choice, for as long as the subscription lasts. */
  hold: event(checklist).gives<never>(),
  /** Choices that were made before, under the same direction, are carried over. */
  compare: stream(
    z.extend(checklist, {
      left: locationSchema,
      right: locationSchema,
      checksum: z.boolean(),
      exclude: excludeSchema,
      rules: rulesSchema,
      filter: filterSchema,
    }),
  ).gives<CompareProgress | Findings>(),
  rows: call(z.extend(checklist, { start: position, count: position.check(z.lte(MAX_ROWS_AT_ONCE)) })).gives<Row[]>(),

  /** Another direction sets every arrow anew. */
  setRules: call(z.extend(checklist, { rules: rulesSchema })).gives<Overview>(),
  setFilter: call(z.extend(checklist, { filter: filterSchema })).gives<Overview>(),
  setOpen: call(z.extend(checklist, { position, isOpen: z.boolean() })).gives<Overview>(),
  choose: call(z.extend(checklist, { spans: z.array(spanSchema), choice: choiceSchema })).gives<Overview>(),

  /** It must come before `run`, which takes its stops as agreed to. */
  review: call(checklist).gives<Review>(),
  /** Gives the id of the job. */
  run: call(checklist).gives<string>(),
});
