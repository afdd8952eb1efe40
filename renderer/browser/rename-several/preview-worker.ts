// Runs apart from the page, which can therefore neither be slowed by many names nor hung by a regular expression.
import type { FolderSurvey } from '../../../electron/ipc/contract/renaming';
import { previewer, type Outcome } from './preview';
import type { Recipe, Subject } from './recipe';

/** The first message tells of the folder. Each later one is answered twice: as it is begun, and with its outcome. */
export type ToWorker = { subjects: Subject[]; survey: FolderSurvey } | Recipe;
export type FromWorker = 'begun' | Outcome;

const answer = (message: FromWorker): void => postMessage(message);
let preview: ReturnType<typeof previewer> | undefined;

addEventListener('message', ({ data }: MessageEvent<ToWorker>) => {
  if ('survey' in data) preview = previewer(data.subjects, data.survey);
  else if (preview) {
    answer('begun');
    answer(preview(data));
  }
});
