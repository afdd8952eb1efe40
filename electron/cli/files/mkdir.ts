import type { Workspace } from '../../app/workspace';
import { makeFolders } from '../../volumes/volume';
import { EXIT } from '../process/exit-status';
import { goingOn } from './each-operand';
import { examine, findOperand } from './operand';

export const mkdir = (workspace: Workspace, texts: string[], parents: boolean): Promise<number> =>
  goingOn(texts, async (text) => {
    if (parents) await makeFolders(await findOperand(workspace, text, makeFolders));
    else {
      const operand = await findOperand(workspace, text);
      // `new/.` names an entry of a folder that must be there already.
      if (operand.endsInDot) await examine(operand);
      await operand.volume.mkdir(operand.path);
    }
    return EXIT.success;
  });
