import type { Workspace } from '../../app/workspace';
import { isOutputFailure, reportError } from '../output/terminal';
import { EXIT } from '../process/exit-status';
import { findOperand, type Operand } from './operand';

/** Works through `items` in turn, and gives the exit status. A failure is reported, and does not stop the rest. */
export async function goingOn<T>(items: T[], work: (item: T) => Promise<number>): Promise<number> {
  let status: number = EXIT.success;
  for (const item of items) {
    try {
      status = Math.max(status, await work(item));
    } catch (error) {
      if (isOutputFailure(error)) throw error;
      reportError(error);
      status = EXIT.failure;
    }
  }
  return status;
}

export const eachOperand = (workspace: Workspace, texts: string[], work: (operand: Operand) => Promise<number>) =>
  goingOn(texts, async (text) => work(await findOperand(workspace, text)));
