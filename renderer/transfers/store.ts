// A mirror of the worker's queue. The jobs live there, so a reloaded page finds them where they were.
import { defineStore } from 'pinia';
import { computed, reactive, ref, shallowReactive, shallowRef } from 'vue';
import type { InterruptedJob, JobSnapshot } from '../../electron/ipc/contract/transfers';
import { transfersApi } from './api';

/** As many as the queue remembers. */
const MAX_ENDED_JOBS = 100;

export const hasEnded = ({ summary }: JobSnapshot): boolean => summary !== undefined;

/** Renaming and making a folder are jobs only so that they can be undone. Their own controls report on them, but not on a redo. */
export const isListed = ({ kind, isRedo }: JobSnapshot): boolean => isRedo || (kind !== 'rename' && kind !== 'mkdir');

export const useTransfers = defineStore('transfers', () => {
  const byId = shallowReactive(new Map<string, JobSnapshot>());
  const cleared = reactive(new Set<string>());
  const interrupted = shallowRef<InterruptedJob[]>([]);
  const verify = ref(false);
  const isDrawerOpen = ref(false);
  const drawerClosesItself = ref(false);
  const quitsWhenDone = ref(false);

  const newestFirst = computed(() => [...byId.values()].reverse());
  const active = computed(() => newestFirst.value.filter((job) => !hasEnded(job)).reverse());
  const ended = computed(() =>
    newestFirst.value.filter((job) => hasEnded(job) && isListed(job) && !cleared.has(job.id)),
  );
  const listed = computed(() => newestFirst.value.filter((job) => isListed(job) && !cleared.has(job.id)));

  /** While a later job runs there is none: Undo would reach past the thing that the user did last. */
  const undoable = computed(() => {
    const last = newestFirst.value.find((job) => job.canUndo || !hasEnded(job));
    return last?.canUndo ? last : undefined;
  });

  /** The undo that was done last, of those that can be taken back. */
  const redoable = computed(() => {
    const last = newestFirst.value.find(
      (job) => job.redoKind ?? (!hasEnded(job) && (job.kind === 'undo' || job.isRedo)),
    );
    return last?.redoKind ? last : undefined;
  });

  /** `onChange` also gets the job as it was, and hears nothing of jobs that ended before this page was loaded. */
  function follow(onChange: (job: JobSnapshot, before: JobSnapshot | undefined) => void): void {
    transfersApi.on('jobs', undefined, ({ snapshots, cleared: clearedEarlier }) => {
      for (const id of clearedEarlier ?? []) cleared.add(id);
      for (const job of snapshots) {
        const before = byId.get(job.id);
        byId.set(job.id, job);
        if (!clearedEarlier || !hasEnded(job)) onChange(job, before);
      }
      for (const { id } of newestFirst.value.filter(hasEnded).slice(MAX_ENDED_JOBS)) byId.delete(id);
    });
  }

  async function clear(jobs: JobSnapshot[]): Promise<void> {
    const ids = jobs.map(({ id }) => id);
    for (const id of ids) cleared.add(id);
    await transfersApi.call('clear', ids);
  }

  async function retry(job: JobSnapshot): Promise<void> {
    await transfersApi.call('retry', { id: job.id });
    await clear([job]);
  }

  async function loadInterrupted(): Promise<void> {
    interrupted.value = await transfersApi.call('interrupted');
  }

  async function settleInterrupted({ id }: InterruptedJob, how: 'resume' | 'discard'): Promise<void> {
    interrupted.value = interrupted.value.filter((other) => other.id !== id);
    try {
      await transfersApi.call(`${how}Interrupted`, { id });
    } catch (error) {
      await loadInterrupted();
      throw error;
    }
  }

  /** Starting the same transfer again takes over the interrupted one. */
  async function forgetTakenOver(): Promise<void> {
    if (interrupted.value.length === 0) return;
    const left = new Set((await transfersApi.call('interrupted')).map(({ id }) => id));
    interrupted.value = interrupted.value.filter(({ id }) => left.has(id));
  }

  async function loadPreferences(): Promise<void> {
    verify.value = (await transfersApi.call('preferences')).verify;
  }

  async function setVerify(wanted: boolean): Promise<void> {
    verify.value = wanted;
    await transfersApi.call('setPreferences', { verify: wanted });
  }

  return {
    ...{
      active,
      ended,
      listed,
      undoable,
      redoable,
      interrupted,
      verify,
      isDrawerOpen,
      drawerClosesItself,
      quitsWhenDone,
    },
    ...{ follow, clear, retry, loadInterrupted, settleInterrupted, forgetTakenOver, loadPreferences, setVerify },
  };
});
