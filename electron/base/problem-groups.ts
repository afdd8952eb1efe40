// Many entries that fail for one reason are told of together. Shared with the renderer, so free of Node imports.
import type { Explanation } from './explain';

const MIN_GROUP_SIZE = 3;

type Problem = Pick<Explanation, 'cause' | 'remedy'> & Partial<Pick<Explanation, 'code'>>;

export interface ProblemGroup<One extends Problem> {
  /** Undefined if each has its own, as causes that name a path do. */
  cause: string | undefined;
  remedy: string;
  problems: [One, ...One[]];
}

function gather<One>(problems: One[], keyOf: (problem: One) => string): [One, ...One[]][] {
  const gathered = new Map<string, [One, ...One[]]>();
  for (const problem of problems)
    if (!gathered.get(keyOf(problem))?.push(problem)) gathered.set(keyOf(problem), [problem]);
  return [...gathered.values()];
}

/** The largest come first. A problem that has too few like it is a group of its own. */
export function groupProblems<One extends Problem>(problems: One[]): ProblemGroup<One>[] {
  const isMany = (some: One[]) => some.length >= MIN_GROUP_SIZE;
  const byCause = gather(problems, ({ code, cause, remedy }) => `${code} ${cause} ${remedy}`);
  const byRemedy = gather(
    byCause.filter((some) => !isMany(some)).flat(),
    ({ code, cause, remedy }) => `${code} ${remedy || cause}`,
  );
  const alone = byRemedy.flatMap((some) => (isMany(some) ? [] : some.map((one): [One] => [one])));
  return [
    ...[...byCause.filter(isMany), ...alone].map((some) => ({ cause: some[0].cause, problems: some })),
    ...byRemedy.filter(isMany).map((some) => ({ cause: undefined, problems: some })),
  ]
    .map((group) => ({ ...group, remedy: group.problems[0].remedy }))
    .sort((a, b) => b.problems.length - a.problems.length);
}
