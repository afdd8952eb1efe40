// A pair works unseen. It speaks up only when it needs an answer, or has met a conflict.
import type { PairView } from '../../electron/ipc/contract/pairs';
import { describeStop } from '../../electron/ipc/contract/stop-words';
import { formatName } from '../core/format';
import { showToast } from '../core/toasts';
import { showPair } from './actions';
import { nameOfPair, stopsOf } from './words';

/** By pair, the functions that take a question's message away. */
const questions = new Map<string, () => void>();

export function announce(pairs: PairView[], before: PairView[]): void {
  for (const [id, takeAway] of questions)
    if (!pairs.some((pair) => pair.id === id && stopsOf(pair).length > 0) && questions.delete(id)) takeAway();
  for (const pair of pairs) {
    const { id, conflicts } = pair;
    const action = { label: 'Show', run: () => showPair(id) };
    const [[stop], [latest]] = [stopsOf(pair), conflicts];
    if (stop && !questions.has(id)) {
      const title = `The sync of ${nameOfPair(pair)} has stopped`;
      questions.set(id, showToast({ tone: 'error', title, detail: formatName(describeStop(stop).cause), action }));
    }
    const known = before.find((one) => one.id === id)?.conflicts;
    if (latest && known?.every(({ keptAs }) => keptAs !== latest.keptAs)) {
      const title = `${formatName(latest.path.slice(1))} was changed on both sides`;
      showToast({ title, detail: 'Both versions are kept.', action });
    }
  }
}
