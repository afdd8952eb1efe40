// What the window does by itself as jobs go: it opens the drawer, reports the end, and puts their questions.
import { defineAsyncComponent, watch } from 'vue';
import { sameLocation } from '../../electron/ipc/contract/location';
import type { Answer, JobSnapshot, Question } from '../../electron/ipc/contract/transfers';
import { activeFolders, reveal } from '../browser/navigation';
import { openDialog } from '../core/dialogs';
import { showToast, type Toast } from '../core/toasts';
import { transfersApi } from './api';
import { hasEnded, isListed, useTransfers } from './store';
import { detailOf, hasDetails, titleOf } from './words';

/** Work that is over sooner gets a passing message instead of the drawer. */
const DRAWER_DELAY_MS = 700;

const ConflictDialog = defineAsyncComponent(() => import('./ConflictDialog.vue'));
const NameDialog = defineAsyncComponent(() => import('./NameDialog.vue'));
const ObstacleDialog = defineAsyncComponent(() => import('./ObstacleDialog.vue'));

export interface Reply {
  choice: Answer['choice'];
  name?: string;
  applyToAll: boolean;
}

/** What is out of sight can be shown, and the rest undone. */
function nextStep({ id, kind, subject: { destination }, summary, canUndo }: JobSnapshot): Toast['action'] {
  const [result] = summary?.results ?? [];
  const inSight = activeFolders()?.panes.some(
    ({ location }) => location && destination && sameLocation(location, destination),
  );
  if (result && (kind === 'restore' || (kind === 'copy' && !inSight)))
    return { label: 'Show', run: () => reveal(result) };
  return canUndo ? { label: 'Undo', run: () => transfersApi.call('undo', { id }) } : undefined;
}

let dismissLastReport: (() => void) | undefined;

function reportEnd(job: JobSnapshot): void {
  const transfers = useTransfers();
  dismissLastReport?.();
  if (job.state === 'failed') transfers.isDrawerOpen = true;
  if (transfers.isDrawerOpen) return;
  const detail = job.summary && hasDetails(job.summary) ? detailOf(job) : undefined;
  dismissLastReport = showToast({ title: titleOf(job), detail, action: nextStep(job) });
}

/** Time spent on a question does not count: the user is looking at the dialog. */
const drawerTimers = new Map<string, ReturnType<typeof setTimeout>>();

export function reactToChange(job: JobSnapshot, before: JobSnapshot | undefined): void {
  const transfers = useTransfers();
  if (!isListed(job) || job.state === before?.state) return;
  clearTimeout(drawerTimers.get(job.id));
  drawerTimers.delete(job.id);
  if (hasEnded(job)) {
    reportEnd(job);
    void transfers.forgetTakenOver();
  } else if (!job.question) {
    drawerTimers.set(
      job.id,
      setTimeout(() => (transfers.isDrawerOpen = true), DRAWER_DELAY_MS),
    );
  }
}

async function put(job: JobSnapshot, question: Question, signal: AbortSignal): Promise<void> {
  const hasMore = job.subject.count > 1 || job.progress.totalEntries > 1;
  const reply = await (question.kind === 'name'
    ? openDialog<Reply>(NameDialog, { question, jobId: job.id }, signal)
    : openDialog<Reply>(question.kind === 'conflict' ? ConflictDialog : ObstacleDialog, { question, hasMore }, signal));
  if (reply) await transfersApi.call('answer', { id: job.id, questionId: question.id, ...reply });
  else if (!signal.aborted) await transfersApi.call('control', { id: job.id, action: 'cancel' });
}

/** One at a time. A question that is showing is never swapped for another's: the next key would answer the wrong one. */
export function putQuestions(): void {
  const transfers = useTransfers();
  let shown: { id: string; questionId: number; controller: AbortController } | undefined;
  watch(
    () => transfers.active,
    (jobs) => {
      if (jobs.some(({ id, question }) => id === shown?.id && question?.id === shown.questionId)) return;
      shown?.controller.abort();
      shown = undefined;
      const job = jobs.find(({ question }) => question);
      if (!job?.question) return;
      shown = { id: job.id, questionId: job.question.id, controller: new AbortController() };
      void put(job, job.question, shown.controller.signal);
    },
  );
}
