// One thing that a job did, and the line that stands for it. docs/transfers.md describes the lines.
import * as z from 'zod/mini';
import type { Version } from '../../base/identity';
import { baseName, childOf, isPlainName, parentOf, type Location } from '../../volumes/location';
import type { TextChange } from '../work/duplicates';
import { count, loadVersion, location, storedVersion, storeVersion } from './format';

/**
 * A step is written down before it is taken, so it may never have been. Whoever reads one looks for the version that it
 * names.
 */
export interface Step {
  /** Both are real paths. */
  source: Location;
  target: Location;
  /** The name that the target was meant to have, which "keep both" may have changed. */
  askedName: string;
  action: 'create' | 'replace' | 'merge';
  by: 'copying' | 'renaming';
  /** The source before the step. */
  was: Version;
  /** The target after it. Not known of a folder that is about to be made. */
  is: Version | undefined;
  /** As they are stored, not as mount options show them. */
  sourceMode: number;
  targetMode: number | undefined;
  /** Where in the trash the replaced entry goes, and what it was. */
  kept?: { at: Location; was: Version } | undefined;
  /** Of a folder that is moved entry by entry: all of them have arrived. With `kept`: both renames were made. */
  isComplete?: boolean | undefined;
  /** Of a link to an entry that got another name. */
  newText?: TextChange | undefined;
}

/** Stands in for a step that was begun and then taken back: it has made nothing, and keeps nothing. */
export const takenBack = (step: Step): Step => ({ ...step, is: undefined, kept: undefined });

/** The two folders of a step, which all steps between them share. */
export interface Route {
  from: Location;
  to: Location;
}

const name = z.string().check(z.refine((text) => text === '.' || isPlainName(text)));

const routeLine = z.object({ route: count, from: location, to: location });

const stepLine = z.object({
  on: count,
  name,
  asked: z.optional(name),
  as: z.optional(name),
  did: z.enum(['create', 'replace', 'merge']),
  renamed: z.optional(z.boolean()),
  complete: z.optional(z.boolean()),
  text: z.optional(z.object({ was: z.string(), is: z.string() })),
  kept: z.optional(z.object({ at: location, was: storedVersion })),
  was: storedVersion,
  is: z.optional(storedVersion),
  modes: z.tuple([count, z.nullable(count)]),
});

type StepLine = z.infer<typeof stepLine>;

const line = z.union([stepLine, routeLine]);

const nameIn = ({ path }: Location): string => baseName(path) || '.';
const entryOf = (folder: Location, entry: string): Location => (entry === '.' ? folder : childOf(folder, entry));

export const routeOf = ({ source, target }: Step): Route => ({ from: parentOf(source), to: parentOf(target) });

export const formatRoute = (number: number, route: Route): string => JSON.stringify({ route: number, ...route });

export function formatStep(routeNumber: number, step: Step): string {
  const [source, target] = [nameIn(step.source), nameIn(step.target)];
  return JSON.stringify({
    on: routeNumber,
    name: source,
    asked: step.askedName === source ? undefined : step.askedName,
    as: target === step.askedName ? undefined : target,
    did: step.action,
    renamed: step.by === 'renaming' || undefined,
    complete: step.isComplete,
    text: step.newText,
    kept: step.kept && { at: step.kept.at, was: storeVersion(step.kept.was) },
    was: storeVersion(step.was),
    is: step.is && storeVersion(step.is),
    modes: [step.sourceMode, step.targetMode ?? null],
  } satisfies StepLine);
}

/** Undefined if it is damaged. */
export function parseLine(text: string): z.infer<typeof line> | undefined {
  try {
    return line.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

export function toStep({ from, to }: Route, stored: StepLine): Step {
  const { asked: askedName = stored.name, as: targetName = askedName } = stored;
  return {
    source: entryOf(from, stored.name),
    target: entryOf(to, targetName),
    askedName,
    action: stored.did,
    by: stored.renamed ? 'renaming' : 'copying',
    was: loadVersion(stored.was),
    is: stored.is === undefined ? undefined : loadVersion(stored.is),
    sourceMode: stored.modes[0],
    targetMode: stored.modes[1] ?? undefined,
    isComplete: stored.complete,
    newText: stored.text,
    kept: stored.kept && { at: stored.kept.at, was: loadVersion(stored.kept.was) },
  };
}
