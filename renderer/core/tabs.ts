import { defineStore } from 'pinia';
import { computed, reactive, ref, shallowRef, type Component } from 'vue';
import type { Location } from '../../electron/ipc/contract/location';
import { features } from './feature';
import { NO_TARGET, type Target } from './target';

export interface Tab<State = unknown> {
  readonly id: number;
  readonly kind: TabKind<State>;
  /** Reactive, deeply. Keep anything large out of it, or in `markRaw`. */
  readonly state: State;
}

export interface TabKind<State = unknown> {
  name: string;
  /** Gets the props `tab` and `active`, and stays mounted from its first showing until the tab closes. */
  component: Component;
  icon(state: State): Component;
  title(state: State): string;
  /** Names the tab in its tooltip. If it is a folder, say so with `acceptsDrops`. */
  location?(state: State): Location | undefined;
  acceptsDrops?: boolean;
  /** Shows the unsaved mark. */
  modified?(state: State): boolean;
  /** For the left of the status bar. */
  status?(state: State): string;
  /** What commands act on while this tab is active. */
  target?(state: State): Target;
  /** Undo and Redo mean jobs in it, as in a pane, although it has no target. */
  undoesJobs?: boolean;
  /** It has buttons at its foot, which messages must not cover. */
  hasFooter?: boolean;
  /** False keeps the tab open. It is not asked at quit: use the feature's `mayQuit`. */
  mayClose?(state: State): boolean | Promise<boolean>;
  /** With both of these the tab returns at the next start. `save` gives JSON, which `restore` must check. */
  save?(state: State): unknown;
  restore?(saved: unknown): State | undefined;
  /** Gives what makes the tab anew after it is closed. Without this, it is reopened as it would be restored. */
  keep?(state: State): () => State;
}

interface ClosedTab {
  kind: TabKind;
  /** Where it stood among the tabs. */
  index: number;
  revive: () => unknown;
}

const MAX_CLOSED = 20;

function reviverOf({ kind, state }: Tab): ClosedTab['revive'] | undefined {
  if (kind.keep) return kind.keep(state);
  if (!kind.save) return undefined;
  const saved = JSON.stringify(kind.save(state));
  return () => kind.restore?.(JSON.parse(saved));
}

export const defineTabKind = <State extends object>(kind: TabKind<State>): TabKind<State> => kind;

export const tabKindNamed = (name: string): TabKind | undefined =>
  features.flatMap(({ tabKinds }) => tabKinds ?? []).find((kind) => kind.name === name);

export const useTabs = defineStore('tabs', () => {
  const all = shallowRef<Tab[]>([]);
  /** Ids, the active tab's first. */
  const recent = ref<number[]>([]);
  /** The last closed comes first. */
  const closed = shallowRef<ClosedTab[]>([]);
  let nextId = 1;

  const byRecency = computed(() => recent.value.flatMap((id) => all.value.filter((tab) => tab.id === id)));
  const active = computed(() => byRecency.value[0]);
  const target = computed(() => active.value?.kind.target?.(active.value.state) ?? NO_TARGET);

  function activate({ id }: Tab): void {
    recent.value = [id, ...recent.value.filter((other) => other !== id)];
  }

  function open<State>(
    kind: TabKind<State>,
    state: State,
    { inBackground = false, index = all.value.length } = {},
  ): Tab<State> {
    const tab = { id: nextId++, kind, state: reactive(state as object) as State };
    all.value = [...all.value.slice(0, index), tab, ...all.value.slice(index)];
    recent.value.push(tab.id);
    if (!inBackground) activate(tab);
    return tab;
  }

  /** The tabs of one kind, the last used first. */
  const ofKind = <State>(kind: TabKind<State>): Tab<State>[] =>
    byRecency.value.filter((tab) => tab.kind === kind) as Tab<State>[];

  /** Goes to the tab of this kind that `matches`, or opens one. */
  function show<State>(kind: TabKind<State>, state: State, matches: (state: State) => boolean = () => true) {
    const tab = ofKind(kind).find((candidate) => matches(candidate.state)) ?? open(kind, state);
    activate(tab);
    return tab;
  }

  async function close(tab: Tab): Promise<void> {
    if (tab.kind.modified?.(tab.state)) activate(tab);
    if ((await tab.kind.mayClose?.(tab.state)) === false) return;
    const index = all.value.findIndex(({ id }) => id === tab.id);
    const revive = index >= 0 && reviverOf(tab);
    if (revive) closed.value = [{ kind: tab.kind, index, revive }, ...closed.value].slice(0, MAX_CLOSED);
    all.value = all.value.filter(({ id }) => id !== tab.id);
    recent.value = recent.value.filter((id) => id !== tab.id);
  }

  /** What has been opened again meanwhile is only shown, so that no file gets a second editor. */
  function reopen(): void {
    const [last, ...earlier] = closed.value;
    closed.value = earlier;
    const state = last?.revive();
    if (!last || state === undefined) return;
    const { kind, index } = last;
    const savedForm = (of: unknown): string => JSON.stringify(kind.save?.(of));
    const twin = kind.keep ? undefined : ofKind(kind).find((tab) => savedForm(tab.state) === savedForm(state));
    activate(twin ?? open(kind, state, { index }));
  }

  const canReopen = computed(() => closed.value.length > 0);
  const activeIndex = computed(() => all.value.findIndex((tab) => tab === active.value));

  /** Goes to a neighbour, round the ends. */
  function step(by: number): void {
    const tab = all.value.at((activeIndex.value + by) % all.value.length);
    if (tab) activate(tab);
  }

  return { all, active, activeIndex, target, activate, open, ofKind, show, close, canReopen, reopen, step };
});
