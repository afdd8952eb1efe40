// Advice on a name while it is typed. It guards nothing: whatever then makes or renames the entry looks again.
import { isSameFile, isSameName, type FileType } from '../base/identity';
import { objectionTo } from '../base/name-limits';
import { firstAcceptableName } from '../jobs/work/names';
import type { Folder } from '../volumes/folder';
import type { NameQuestion } from './contract/browsing';

const NOUNS: Record<FileType, string> = { file: 'file', directory: 'folder', symlink: 'link', other: 'special file' };

export async function vetName(folder: Folder, { name, isFolder, oldName }: NameQuestion) {
  const { naming } = folder.capabilities;

  /** Where the disk ignores letter case, a new spelling of the old name finds the entry itself. */
  async function occupantOf(candidate: string) {
    const found = await folder.look(candidate);
    if (!found || oldName === undefined || !isSameName(candidate, oldName, 'any-host')) return found;
    const itself = await folder.look(oldName);
    return itself && isSameFile(itself, found) ? undefined : found;
  }

  async function whyTaken(): Promise<string | undefined> {
    const occupant = await occupantOf(name);
    return occupant && `A ${NOUNS[occupant.type]} with that name already exists.`;
  }

  const cause = objectionTo(name, naming)?.cause ?? (await whyTaken());
  if (cause === undefined) return undefined;
  return { cause, proposal: await firstAcceptableName(name, isFolder ? 'directory' : 'file', naming, occupantOf) };
}
