import type { Workspace } from '../../app/workspace';
import { ignoring } from '../../base/errors';
import { locationOf } from '../../volumes/volume';
import { examineEntry, type Operand } from './operand';
import { needsRecursive, runOnEach } from './run-job';

export function rm(workspace: Workspace, texts: string[], recursive: boolean): Promise<number> {
  const prepare = async (operand: Operand) => {
    // The job reports one that is missing, having cleared away what a killed removal of it left.
    const stat = await examineEntry(operand, 'remove').catch(ignoring('ENOENT'));
    if (stat?.type === 'directory' && !recursive) throw needsRecursive('remove', operand);
    return locationOf(operand);
  };
  return runOnEach(workspace, texts, prepare, (sources) => ({ kind: 'delete', sources }));
}
