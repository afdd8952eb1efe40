// The scenarios of the whole test. Every transfer meets every direction and every policy. The trees, hosts and paces
// take turns, since their full product would run for hours.
import type { ConflictPolicy } from '../../electron/jobs/types';
import type { Scenario } from './scenarios';
import type { TreeName } from './trees';
import type { HostKind, Route } from './world/world';

type Direction = [from: Route, to: Route];
type Conflicts = [TreeName, ConflictPolicy];

const ACROSS: Direction[] = [
  ['guest', 'share'],
  ['share', 'guest'],
  ['share', 'other'],
];
const WITHIN: Direction[] = [
  ['guest', 'guest'],
  ['share', 'share'],
];
const OVERLAPPING: Direction[] = [['share', 'overlap']];
const EVERY_WAY = [...ACROSS, ...WITHIN, ...OVERLAPPING];
const HOSTS: HostKind[] = ['linux', 'windows', 'old', 'macos', 'windows'];

const NO_CONFLICT: Conflicts[] = [['nested', 'fail']];
const EVERY_POLICY: Conflicts[] = [
  ['merge', 'overwrite'],
  ['merge', 'rename'],
  ['merge', 'newer'],
  ['clash', 'ask'],
  ['lookalike', 'skip'],
  ['lookalike', 'fail'],
];

let turn = 0;

function each(kinds: string[], directions: Direction[], conflicts: Conflicts[], hosts?: HostKind[]): Scenario[] {
  return kinds.flatMap((kind) =>
    conflicts.flatMap(([tree, policy]) =>
      directions.flatMap(([from, to]) => {
        const isGuestOnly = from === 'guest' && to === 'guest';
        return (isGuestOnly ? ['linux' as const] : (hosts ?? [HOSTS[turn % HOSTS.length]])).map((host) => {
          const pace = turn++ % 4 < 2 ? 'quick' : 'slow';
          return { kind, from, to, tree, policy, host, pace } satisfies Scenario;
        });
      }),
    ),
  );
}

const SYSTEMS: HostKind[] = ['linux', 'windows', 'macos'];

export const SCENARIOS: Scenario[] = [
  ...each(['copy', 'move'], EVERY_WAY, [...NO_CONFLICT, ...EVERY_POLICY]),
  ...each(['move'], ACROSS, [['names', 'overwrite']], SYSTEMS),
  ...each(['copy'], [ACROSS[0]], [['names', 'rename']], ['windows', 'macos']),
  ...each(
    ['move'],
    [...ACROSS, ...WITHIN],
    [
      ['clash', 'rename'],
      ['lookalike', 'overwrite'],
    ],
  ),
  ...each(['copy', 'move'], ACROSS, [['large', 'overwrite']]),
  ...each(['move'], ACROSS.slice(0, 2), [['huge', 'fail']]),
  ...each(['resume-copy', 'resume-move', 'retry-copy', 'retry-move'], ACROSS.slice(0, 2), [['merge', 'rename']]),
  ...each(['resume-move'], ACROSS, [
    ['nested', 'fail'],
    ['large', 'overwrite'],
  ]),
  ...each(
    ['delete'],
    WITHIN,
    [
      ['nested', 'fail'],
      ['names', 'fail'],
      ['clash', 'fail'],
    ],
    SYSTEMS,
  ),
  ...each(['trash', 'purge', 'undo-trash'], WITHIN, [['clash', 'fail']], SYSTEMS),
  ...each(['restore'], WITHIN, [...NO_CONFLICT, ...EVERY_POLICY]),
  ...each(
    ['undo-copy', 'undo-move'],
    [...ACROSS, ...WITHIN],
    [
      ['nested', 'fail'],
      ['merge', 'rename'],
    ],
  ),
  ...each(['undo-move'], [ACROSS[0]], [['names', 'rename']], ['windows', 'macos']),
  ...each(['undo-copy-of-linked'], [ACROSS[0], ...WITHIN], NO_CONFLICT),
  ...each(['save', 'save-through-link', 'save-as'], WITHIN, NO_CONFLICT, [...SYSTEMS, 'old']),
  ...each(['move-onto-itself', 'move-over-holder'], OVERLAPPING, [['lookalike', 'overwrite']], SYSTEMS),
  ...each(['copy-link-onto-target'], ACROSS.slice(0, 2), [['lookalike', 'overwrite']]),
  // What the window replaces goes to the trash.
  ...each(['copy', 'undo-move'], [ACROSS[0], ACROSS[1]], [['merge', 'ask']]),
  ...each(['move', 'undo-copy'], WITHIN, [['lookalike', 'ask']]),
  ...each(['resume-move', 'redo-move'], [ACROSS[0]], [['lookalike', 'ask']]),
  ...each(['redo-copy'], [ACROSS[1]], [['lookalike', 'ask']]),
  ...each(['redo-trash'], [WITHIN[1]], [['clash', 'fail']]),
  ...each(['rename'], WITHIN, [['entangled', 'fail']], SYSTEMS),
  ...each(['undo-rename', 'redo-rename', 'resume-rename', 'retry-rename'], [WITHIN[1]], [['entangled', 'fail']]),
  // A new folder of a share is filled under a temporary name.
  ...each(['copy'], [ACROSS[0], ACROSS[2]], [['crowded', 'fail']], ['linux']),
  ...each(['resume-copy', 'undo-copy'], [ACROSS[0]], [['crowded', 'fail']], ['macos']),
  ...each(['sync'], [ACROSS[0]], [['edits', 'fail']], SYSTEMS),
  ...each(['sync'], [ACROSS[1], ACROSS[2]], [['rivals', 'fail']]),
  ...each(['mirror'], [ACROSS[0]], [['rivals', 'fail']], ['windows']),
  ...each(['mirror'], [ACROSS[1]], [['edits', 'fail']], ['linux']),
  ...each(['mirror'], [ACROSS[0]], [['heavy', 'fail']], ['linux']),
  ...each(['undo-sync'], [ACROSS[0]], [['edits', 'fail']], ['linux']),
  ...each(['undo-sync'], [ACROSS[1]], [['rivals', 'fail']], ['macos']),
];
