import { computed, markRaw, proxyRefs, shallowReactive, shallowRef } from 'vue';
import { isHiddenName } from '../../../electron/ipc/contract/hidden-names';
import { isWithin, parentOf, sameLocation, type Location } from '../../../electron/ipc/contract/location';
import { usePreferences } from '../../frame/layout';
import { useShares } from '../../shares/store';
import { usePlaces } from '../../sidebar/places';
import { Listing } from '../listing/listing';
import { nameMatcher } from '../listing/names';
import type { Arrangement } from '../listing/row-set';
import { comparing, type Order } from '../listing/rows';
import { createSelection } from './selection';
import { isZoomStep, sizesAt, type View } from './zoom';

const MAX_HISTORY = 100;
let nextId = 1;

/** What is kept of a pane between runs. */
export interface PaneSetup {
  /** Null is the list of shares. */
  location: Location | null;
  view: View;
  order: Order;
  /** Kept only from the closing of a tab to its reopening. */
  trail?: Trail;
}

interface Visit {
  location: Location | null;
  cursor: string | undefined;
  offsetPx: number;
}

interface Trail {
  past: Visit[];
  now: Visit;
  future: Visit[];
  selected: ReadonlySet<string>;
}

export const DEFAULT_PANE: PaneSetup = {
  location: null,
  view: 'details',
  order: { column: 'name', descending: false },
};

/** The name in `folder` that leads to `inner`. */
function stepTowards(folder: Location, inner: Location | null): string | undefined {
  if (inner?.share !== folder.share || !isWithin(folder.path, inner.path)) return undefined;
  return inner.path.slice(folder.path.length).split('/').find(Boolean);
}

export function createPane(setup: PaneSetup) {
  const listing = shallowRef<Listing>();
  const view = shallowRef(setup.view);
  const order = shallowRef(setup.order);
  /** Undefined while the filter bar is closed. */
  const filter = shallowRef<string>();
  const editingPath = shallowRef(false);
  /** The name being edited in place. */
  const renaming = shallowRef<string>();
  /** How far the view is scrolled, which it keeps up to date. */
  const offsetPx = shallowRef(0);
  /** For the view to carry out, and clear, once the rows are there. */
  const scrollWish = shallowRef<'cursor' | number>();
  /** Where the keyboard's focus should go. Each wish is a new object. */
  const focusWish = shallowRef<{ part: 'files' | 'filter' }>();
  const past = shallowReactive([...(setup.trail?.past ?? [])]);
  const future = shallowReactive([...(setup.trail?.future ?? [])]);
  const selection = createSelection(() => listing.value?.rowSet);

  const location = computed(() => listing.value?.location ?? null);
  const rows = computed(() => listing.value?.rowSet.shown.value.rows ?? []);
  const error = computed(() => listing.value?.error.value);
  const loading = computed(() => listing.value?.loading.value ?? !useShares().status);
  const readOnly = computed(() => useShares().named(location.value?.share)?.readOnly ?? false);

  const compare = computed(() => comparing(order.value, usePlaces().userName));
  const filterText = computed(() => filter.value ?? '');
  const arrangement = computed((): Arrangement => {
    const { showHidden } = usePreferences();
    const matches = filterText.value ? nameMatcher(filterText.value) : () => true;
    return {
      compare: compare.value,
      shows: ({ name, folded }) => (showHidden || !isHiddenName(name)) && matches(folded),
    };
  });

  function show({ location: to, cursor, offsetPx: offset }: Visit): void {
    filter.value = renaming.value = undefined;
    selection.set(cursor === undefined ? [] : [cursor]);
    selection.cursor = cursor;
    offsetPx.value = 0;
    scrollWish.value = offset > 0 ? offset : cursor === undefined ? undefined : 'cursor';
    const next: Listing | undefined = to
      ? new Listing(to, arrangement.value, (gone) => listing.value === next && selection.forget(gone))
      : undefined;
    listing.value = next;
  }

  function currentVisit(): Visit {
    const cursor = selection.rows.length > 0 ? selection.cursor : undefined;
    return { location: location.value, cursor, offsetPx: offsetPx.value };
  }

  /** Going up leaves the cursor on the folder that was left. */
  function go(to: Location | null, { replace = false } = {}): void {
    const from = location.value;
    if (to && from ? sameLocation(to, from) : to === from) return listing.value?.refresh();
    if (!replace) past.push(currentVisit());
    if (past.length > MAX_HISTORY) past.shift();
    future.length = 0;
    show({ location: to, cursor: to ? stepTowards(to, from) : undefined, offsetPx: 0 });
  }

  function travel(from: Visit[], to: Visit[]): void {
    const visit = from.pop();
    if (!visit) return;
    to.push(currentVisit());
    show(visit);
  }

  /** Selects entries of this folder and brings the first into view, also if they have only just been made. */
  function select(names: string[]): void {
    selection.set(names, names[0]);
    scrollWish.value = 'cursor';
    if (!loading.value && !names.every((name) => listing.value?.rowSet.has(name))) listing.value?.refresh();
  }

  /** Above a share's root is the list of shares. */
  const up = (): void => go(location.value && location.value.path !== '/' ? parentOf(location.value) : null);

  const zoomStep = computed(() => {
    const step = usePreferences().zoom[view.value];
    return isZoomStep(view.value, step) ? step : 0;
  });

  /** It holds for every pane that has this view. */
  function zoomTo(step: number): void {
    const preferences = usePreferences();
    if (isZoomStep(view.value, step)) preferences.zoom = { ...preferences.zoom, [view.value]: step };
  }

  show(setup.trail?.now ?? { location: setup.location, cursor: undefined, offsetPx: 0 });
  if (setup.trail) selection.set(setup.trail.selected);

  return markRaw(
    proxyRefs({
      id: nextId++,
      ...{ listing, location, rows, error, loading, readOnly, selection },
      ...{ view, order, filter, arrangement, editingPath, renaming, offsetPx, scrollWish, focusWish },
      canGoBack: computed(() => past.length > 0),
      canGoForward: computed(() => future.length > 0),
      canGoUp: computed(
        () => location.value !== null && (location.value.path !== '/' || location.value.share !== null),
      ),
      sizes: computed(() => sizesAt(view.value, zoomStep.value)),
      ...{ go, up, zoomStep, zoomTo },
      back: () => travel(past, future),
      forward: () => travel(future, past),
      select,
      focus: () => void (focusWish.value = { part: 'files' }),
      askForFilter() {
        filter.value ??= '';
        focusWish.value = { part: 'filter' };
      },
      setup: (): PaneSetup => ({ location: location.value, view: view.value, order: order.value }),
      trail: (): Trail => ({ past: [...past], now: currentVisit(), future: [...future], selected: selection.names }),
    }),
  );
}

export type Pane = ReturnType<typeof createPane>;
