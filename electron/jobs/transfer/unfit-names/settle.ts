// Deciding what becomes of names that the target cannot hold, before the transfer changes anything.
import { objectionTo, type Objection } from '../../../base/name-limits';
import { baseName, childOf, formatLocation, isPlainName } from '../../../volumes/location';
import { lstatIfPresent } from '../../../volumes/volume';
import type { StepLog } from '../../journal/step-log';
import type { UnfitName } from '../../types';
import { isHostAway, refusal } from '../../work/failures';
import { firstAcceptableName } from '../../work/names';
import { Reservations, type NewName } from '../../work/new-names';
import type { Transfer } from '../transfer';
import type { Misfit } from './survey';

const MAX_NAMED_IN_REFUSAL = 10;

export const errnoOf = ({ kind }: Objection) => (kind === 'length' ? 'ENAMETOOLONG' : 'EINVAL');

async function whyTaken({ job }: Transfer, { into, reserved }: Misfit, name: string): Promise<string | undefined> {
  if (reserved.has(name)) return 'Another of these items has that name, or one that counts as the same.';
  // The folder may be one that is yet to be made, and under another name.
  const found = await lstatIfPresent(await job.resolve(childOf(into, name))).catch((error: unknown) => {
    if (isHostAway(error)) throw error;
  });
  return found ? 'Something with that name is there already.' : undefined;
}

async function vet(transfer: Transfer, misfit: Misfit, name: string): Promise<string | undefined> {
  if (!isPlainName(name)) return 'A name cannot be empty, “.” or “..”, or hold a slash.';
  return objectionTo(name, misfit.naming)?.cause ?? whyTaken(transfer, misfit, name);
}

async function describe(transfer: Transfer, misfit: Misfit): Promise<UnfitName> {
  const { source, into, name, type, naming, objection } = misfit;
  const proposal = await firstAcceptableName(name, type, naming, (one) => whyTaken(transfer, misfit, one));
  return { source, target: childOf(into, name), type, cause: objection.cause, proposal };
}

async function refuse(transfer: Transfer, misfits: [Misfit, ...Misfit[]]): Promise<never> {
  const { job, request } = transfer;
  const named: UnfitName[] = [];
  for (const misfit of misfits.slice(0, MAX_NAMED_IN_REFUSAL)) {
    const unfit = await describe(transfer, misfit);
    misfit.reserved.add(unfit.proposal);
    named.push(unfit);
  }
  job.tally.summary.unfitNames = named;
  const [{ objection, into }] = misfits;
  const [only] = named;
  const operation = `${request.kind} to`;
  if (only && misfits.length === 1)
    throw refusal(errnoOf(objection), operation, only.target, only.cause, `Use another, such as “${only.proposal}”.`);
  const cause = `${misfits.length.toLocaleString('en')} names cannot be used there.`;
  throw refusal(errnoOf(objection), operation, into, cause, 'Rename them first.');
}

async function decide(transfer: Transfer, misfit: Misfit, othersCount: number): Promise<NewName> {
  const { job, request } = transfer;
  const { reserved } = misfit;
  const choices = ['use-name', 'replace-characters', 'skip'] as const;
  for (;;) {
    await job.waitOutPause();
    const unfit = await describe(transfer, misfit);
    if (request.replaceNames) return { name: unfit.proposal, reserved };
    const question = { kind: 'name' as const, ...unfit, othersCount, choices: [...choices] };
    const { choice, name = '' } = await job.askForName(question, (typed) => vet(transfer, misfit, typed));
    if (choice === 'skip') return choice;
    if (choice === 'replace-characters') return { name: unfit.proposal, reserved };
    if (!(await vet(transfer, misfit, name))) return { name, reserved };
  }
}

/** Also of entries that have left their source: a link to one may be yet to come. */
export function recallEarlierNames({ job }: Transfer, steps: StepLog, misfits: Misfit[]): void {
  const bySource = new Map(misfits.map((misfit) => [formatLocation(misfit.source), misfit]));
  for (const folderSteps of steps.byFolder('outermost-first')) {
    for (const { source, target, askedName } of folderSteps) {
      const name = baseName(target.path) || '.';
      if (name === askedName || job.newNames.of(source)) continue;
      const reserved = bySource.get(formatLocation(source))?.reserved ?? new Reservations();
      job.newNames.set(source, { name, reserved });
    }
  }
}

/** Afterwards `job.newNames` knows of each misfit that the work will meet. With nobody to decide, it throws. */
export async function settleNames(transfer: Transfer, misfits: Misfit[]): Promise<void> {
  const { job, request } = transfer;
  const open = misfits.filter(({ source }) => !job.newNames.of(source));
  const [first, ...others] = open;
  const mayAsk = job.isInteractive && request.onConflict === 'ask';
  if (first && !request.replaceNames && !mayAsk) await refuse(transfer, [first, ...others]);
  for (const [index, misfit] of open.entries()) {
    const isInSkipped = misfit.within && job.newNames.of(misfit.within.source) === 'skip';
    job.newNames.set(misfit.source, isInSkipped ? 'skip' : await decide(transfer, misfit, open.length - index - 1));
  }
}
