import { hasCode } from '../../base/errors';
import type { Comparison } from '../../jobs/compare/comparison';
import { defineHandlers } from '../backend';
import { Checklist, outdated } from '../checklist/checklist';
import { compareContract, type CompareProgress } from '../contract/compare';
import { lacksTrash } from '../lacks-trash';
import { withProgress } from '../progress';

export default defineHandlers(compareContract, ({ workspace: { jobs } }) => {
  const held = new Map<string, Checklist | undefined>();

  function checklistOf(id: string): Checklist {
    const checklist = held.get(id);
    if (!checklist) throw outdated();
    return checklist;
  }

  return {
    hold({ id }) {
      held.set(id, undefined);
      return () => held.delete(id);
    },
    async *compare({ id, rules, filter, ...request }, signal) {
      const comparison = yield* withProgress<CompareProgress, Comparison>((onProgress) =>
        jobs.compare({ ...request, direction: rules.direction }, { signal, onProgress }).catch((error: unknown) => {
          if (!hasCode(error, 'EINVAL')) throw error;
          // Folders that overlap are refused for a sync, but can still be compared.
          return jobs.compare(request, { signal, onProgress });
        }),
      );
      if (signal.aborted || !held.has(id)) throw outdated();
      const checklist = new Checklist(request, comparison, rules, filter, held.get(id));
      held.set(id, checklist);
      yield checklist.findings();
    },
    rows: ({ id, start, count }) => checklistOf(id).rows(start, count),

    setRules: ({ id, rules }) => checklistOf(id).setRules(rules),
    setFilter: ({ id, filter }) => checklistOf(id).setFilter(filter),
    setOpen: ({ id, position, isOpen }) => checklistOf(id).setOpen(position, isOpen),
    choose: ({ id, spans, choice }) => checklistOf(id).choose(spans, choice),

    review: ({ id }) => checklistOf(id).review(async (location) => lacksTrash(await jobs.trash.whyNot(location))),
    run: ({ id }) => jobs.add(checklistOf(id).takeRequest()),
  };
});
