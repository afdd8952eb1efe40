// Jobs' questions, one at a time. A question opens by itself only for a user who is still waiting for that job.
// Otherwise it waits in a banner until it is asked for.
import { defineStore } from 'pinia';
import { computed, shallowRef, watch, type Component } from 'vue';
import type { Answer, JobSnapshot, Question } from '../../electron/ipc/contract/transfers';
import { openDialog } from '../core/dialogs';
import { attentionNow, isStillWaiting, openUnasked, type Attention } from '../core/unasked';
import { transfersApi } from './api';
import { useTransfers } from './store';

export const ANSWER_KEYS = 'Ctrl+Shift+J';

export interface Reply {
  choice: Answer['choice'];
  name?: string;
  applyToAll: boolean;
}

export type AskingJob = JobSnapshot & { question: Question };

export const isAsking = (job: JobSnapshot): job is AskingJob => job.question !== undefined;

async function dialogFor({ id: jobId, question, subject, progress }: AskingJob): Promise<[Component, object]> {
  const hasMore = subject.count > 1 || progress.totalEntries > 1;
  if (question.kind === 'name') return [(await import('./NameDialog.vue')).default, { question, jobId }];
  if (question.kind !== 'conflict') return [(await import('./ObstacleDialog.vue')).default, { question, hasMore }];
  return [(await import('./ConflictDialog.vue')).default, { question, jobId, hasMore }];
}

export const useQuestions = defineStore('questions', () => {
  const transfers = useTransfers();
  /** Stays set until the job has gone on, so that an answered question is not put again. */
  const shown = shallowRef<{ job: AskingJob; controller: AbortController }>();
  /** By job: when the user started it, or last answered a question. */
  let attention = new Map<string, Attention>();

  const waiting = computed(() => (shown.value ? [] : transfers.active.filter(isAsking)));

  /** Without `since`, the user has asked for it. */
  async function put(job: AskingJob, since?: Attention): Promise<void> {
    if (shown.value) return;
    const controller = new AbortController();
    const { signal } = controller;
    shown.value = { job, controller };
    const [dialog, props] = await dialogFor(job);
    if (signal.aborted) return;
    const open = since ? openUnasked : openDialog;
    const reply = since && !isStillWaiting(since) ? 'stepped-back' : await open<Reply>(dialog, props, signal);
    if (reply === 'stepped-back') shown.value = undefined;
    if (reply === 'stepped-back' || (!reply && signal.aborted)) return;
    attention = new Map(transfers.active.map(({ id }) => [id, attentionNow({ expectsMore: true })]));
    if (reply) await transfersApi.call('answer', { id: job.id, questionId: job.question.id, ...reply });
    else await transfersApi.call('control', { id: job.id, action: 'cancel' });
  }

  // A question that is showing is never swapped for another's: the next key would answer the wrong one.
  function follow(jobs: JobSnapshot[]): void {
    attention = new Map(jobs.map(({ id }) => [id, attention.get(id) ?? attentionNow()]));
    const { job: current, controller } = shown.value ?? {};
    if (current && jobs.some(({ id, question }) => id === current.id && question?.id === current.question.id)) return;
    controller?.abort();
    shown.value = undefined;
    for (const job of jobs.filter(isAsking)) {
      const since = attention.get(job.id);
      if (since && isStillWaiting(since)) return void put(job, since);
    }
  }

  watch(() => transfers.active, follow);

  return { waiting, show: (job: AskingJob) => put(job) };
});
