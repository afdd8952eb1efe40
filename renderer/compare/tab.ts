// The kind of tab that compares two folders. Only this and feature.ts load at start.
import { GitCompareArrows } from '@lucide/vue';
import { defineAsyncComponent } from 'vue';
import type { Both, Direction, Rules } from '../../electron/ipc/contract/compare';
import { sameLocation, type Location } from '../../electron/ipc/contract/location';
import { defineTabKind, useTabs } from '../core/tabs';
import { usePlaces } from '../sidebar/places';

export interface Setup extends Both<Location>, Rules {
  checksum: boolean;
  exclude: string[];
}

export interface CompareState {
  setup: Setup;
  /** Goes up each time that the user asks for these folders again. */
  requestCount: number;
  status: string;
}

const DIRECTIONS: Direction[] = ['to-right', 'to-left', 'both'];

const fieldsOf = (saved: unknown): Record<string, unknown> => Object(saved) as Record<string, unknown>;

function restoreLocation(saved: unknown): Location | undefined {
  const { share, path } = fieldsOf(saved);
  return typeof path === 'string' && (typeof share === 'string' || share === null) ? { share, path } : undefined;
}

/** Whatever is not understood takes its default. */
function stateOf(given: unknown): CompareState | undefined {
  const { direction, deletesExtras, checksum, exclude, ...folders } = fieldsOf(given);
  const [left, right] = [restoreLocation(folders.left), restoreLocation(folders.right)];
  if (!left || !right) return undefined;
  const setup = {
    left,
    right,
    direction: DIRECTIONS.find((known) => known === direction) ?? 'to-right',
    deletesExtras: deletesExtras === true,
    checksum: checksum === true,
    exclude: Array.isArray(exclude) ? exclude.filter((pattern) => typeof pattern === 'string') : [],
  };
  return { setup, requestCount: 0, status: '' };
}

export const compareTab = defineTabKind<CompareState>({
  name: 'compare',
  component: defineAsyncComponent(() => import('./CompareTab.vue')),
  icon: () => GitCompareArrows,
  title: ({ setup }) => `Compare ${usePlaces().labelOf(setup.left)}`,
  location: ({ setup }) => setup.left,
  status: ({ status }) => status,
  undoesJobs: true,
  hasFooter: true,
  save: ({ setup }) => setup,
  restore: stateOf,
});

/** A tab that has these two folders already keeps its options, and compares them again. */
export function compareFolders(left: Location, right: Location, options: Partial<Setup> = {}): void {
  const state = stateOf({ ...options, left, right });
  const isTheirs = ({ setup }: CompareState) => sameLocation(setup.left, left) && sameLocation(setup.right, right);
  if (state) useTabs().show(compareTab, state, isTheirs).state.requestCount++;
}
