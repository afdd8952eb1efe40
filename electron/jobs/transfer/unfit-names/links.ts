// A relative link follows the entries that it names to their new names, and back again in an undo.
import { objectionTo, type Naming } from '../../../base/name-limits';
import { locationOfSlot } from '../../../volumes/folder';
import { childOf, parentOf } from '../../../volumes/location';
import type { TextChange } from '../../work/duplicates';
import { refusal } from '../../work/failures';
import type { Destination, Pair, Transfer } from '../transfer';

const isMisfit = (name: string, naming: Naming): boolean =>
  name !== '.' && name !== '..' && objectionTo(name, naming) !== undefined;

/** Undefined if the link keeps its text. Other links on its way are not followed. */
export function changeOfText(
  { job, reversal }: Transfer,
  { source, target }: Pair,
  text: string,
): TextChange | undefined {
  const toUndo = reversal?.(source)?.newText;
  if (toUndo?.is === text) return { was: text, is: toUndo.was };
  if (text.startsWith('/')) return undefined;
  let at = source.folder.location;
  const names = text.split('/').map((name) => {
    if (name === '' || name === '.') return name;
    at = name === '..' ? parentOf(at) : childOf(at, name);
    const newName = isMisfit(name, target.folder.capabilities.naming) ? job.newNames.of(at) : undefined;
    return newName && newName !== 'skip' ? newName.name : name;
  });
  return names.join('/') === text ? undefined : { was: text, is: names.join('/') };
}

export function warnOfLinkThroughMisfit({ job }: Transfer, { slot }: Destination, text: string): void {
  const { naming } = slot.folder.capabilities;
  const misfit = text.startsWith('/') ? undefined : text.split('/').find((name) => isMisfit(name, naming));
  if (misfit === undefined) return;
  const cause = `It leads through “${misfit}”, a name that nothing can have there.`;
  job.tally.warn(refusal('ENOENT', 'keep the meaning of the link', locationOfSlot(slot), cause, 'Make it anew.'));
}
