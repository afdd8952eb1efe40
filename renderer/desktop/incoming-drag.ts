// Drags that the desktop carries: another program's, or one of ours that left the window and came back.
import { type Location } from '../../electron/ipc/contract/location';
import { formatName } from '../core/format';
import { pathOfFile } from '../core/ipc';
import { showToast } from '../core/toasts';
import { handoutApi } from './api';
import { DropTracker, type Verdict } from './drop-tracker';

/** A drag of ours may carry the paths of working copies, and back here they must mean the originals again. */
interface OwnDrag {
  sources: Location[];
  paths: Set<string>;
}

let abroad: OwnDrag | undefined;
/** It keeps its own note of `abroad`, because the desktop reports the end of a drag before the drop arrives. */
let visit: { tracker: DropTracker; own: OwnDrag | undefined } | undefined;

export async function expectReturn(sources: Location[], paths: string[], dragEnded: Promise<void>): Promise<void> {
  abroad = { sources, paths: new Set(paths) };
  await dragEnded.finally(() => (abroad = undefined));
}

function endVisit(): void {
  visit?.tracker.end();
  visit = undefined;
}

const carriesFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes('Files') ?? false;

/** Gangway does the moving itself. Told of a move, some programs would delete the files at once. */
function effectOf({ wish }: Verdict, allowed: DataTransfer['effectAllowed']): DataTransfer['dropEffect'] {
  if (wish === undefined) return 'none';
  if (allowed === 'link' || allowed === 'linkMove') return 'link';
  return allowed === 'move' ? 'move' : 'copy';
}

function onOver(event: DragEvent): void {
  if (!event.dataTransfer || !carriesFiles(event)) return;
  event.preventDefault();
  visit ??= { tracker: new DropTracker(abroad?.sources ?? []), own: abroad };
  const verdict = document.querySelector('dialog:modal') ? undefined : visit.tracker.moveTo(event);
  event.dataTransfer.dropEffect = verdict ? effectOf(verdict, event.dataTransfer.effectAllowed) : 'none';
}

function onLeave({ relatedTarget }: DragEvent): void {
  if (relatedTarget === null) endVisit();
}

function pathsOf(files: File[]): string[] {
  return files.flatMap((file) => {
    const path = pathOfFile(file);
    if (path !== '') return path;
    const detail = "It is not a file on the guest's disk, or its name is not valid UTF-8. Save or rename it first.";
    showToast({ tone: 'error', title: `Could not take “${formatName(file.name)}”.`, detail });
    return [];
  });
}

async function onDrop(event: DragEvent): Promise<void> {
  if (!carriesFiles(event)) return;
  event.preventDefault();
  const dropped = pathsOf([...(event.dataTransfer?.files ?? [])]);
  const own = visit?.own;
  const isOwn = own?.paths.size === dropped.length && dropped.every((path) => own.paths.has(path));
  endVisit();
  const sources = isOwn ? own.sources : await handoutApi.call('locate', dropped);
  await new DropTracker(isOwn ? sources : []).drop(event, sources);
}

export function followIncomingDrags(): void {
  addEventListener('dragenter', onOver);
  addEventListener('dragover', onOver);
  addEventListener('dragleave', onLeave);
  addEventListener('drop', (event) => void onDrop(event));
}
