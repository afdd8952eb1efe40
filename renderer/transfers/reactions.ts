// What the window does by itself as jobs go: it opens and closes the drawer, and reports the end.
import { sameLocation } from '../../electron/ipc/contract/location';
import type { JobSnapshot } from '../../electron/ipc/contract/transfers';
import { activeFolders, reveal } from '../browser/navigation';
import { showToast, type Toast } from '../core/toasts';
import { transfersApi } from './api';
import { closeDrawer, openDrawer, openDrawerForNow } from './drawer';
import { hasEnded, isListed, useTransfers } from './store';
import { detailOf, hasDetails, titleOf } from './words';

/** Work that is over sooner gets a passing message instead of the drawer. */
const DRAWER_DELAY_MS = 700;

/** What is out of sight can be shown, and the rest undone. */
function nextStep({ id, kind, subject: { destination }, summary, canUndo, redoKind }: JobSnapshot): Toast['action'] {
  if (redoKind) return { label: 'Redo', run: () => transfersApi.call('redo', { id }) };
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
  if (job.state === 'failed') openDrawer();
  else if (transfers.drawerClosesItself && !transfers.active.some(isListed)) closeDrawer();
  if (transfers.isDrawerOpen) return;
  const detail = job.summary && (hasDetails(job.summary) || job.summary.excludedCount > 0) ? detailOf(job) : undefined;
  dismissLastReport = showToast({ title: titleOf(job), detail, action: nextStep(job) });
}

/** Time spent on a question does not count: the user is looking at the dialog. */
const drawerTimers = new Map<string, ReturnType<typeof setTimeout>>();

export function reactToChange(job: JobSnapshot, before: JobSnapshot | undefined): void {
  const transfers = useTransfers();
  // Its Undo would reach past the new job, and its Redo is over.
  if (!before) dismissLastReport?.();
  if (!isListed(job) || job.state === before?.state) return;
  clearTimeout(drawerTimers.get(job.id));
  drawerTimers.delete(job.id);
  if (hasEnded(job)) {
    reportEnd(job);
    void transfers.forgetTakenOver();
  } else if (!job.question) {
    drawerTimers.set(job.id, setTimeout(openDrawerForNow, DRAWER_DELAY_MS));
  }
}
