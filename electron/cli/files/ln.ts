import { posix } from 'node:path';
import type { Workspace } from '../../app/workspace';
import { ignoring } from '../../base/errors';
import { isPlainName } from '../../volumes/location';
import { childPlace } from '../../volumes/volume';
import { EXIT } from '../process/exit-status';
import { decodeArgument, examine, findOperand } from './operand';

/** The target is stored as it is written. A folder as the location gets a link with the target's name. */
export async function ln(workspace: Workspace, typedTarget: string, text: string): Promise<number> {
  const operand = await findOperand(workspace, text);
  const target = decodeArgument(typedTarget, operand.volume);
  const existing =
    operand.endsInSlash || operand.endsInDot
      ? await examine(operand)
      : await examine(operand, true).catch(ignoring('ENOENT', 'ELOOP'));
  const name = posix.basename(target);
  const { volume, path } = existing?.type === 'directory' && isPlainName(name) ? childPlace(operand, name) : operand;
  await volume.symlink(target, path);
  return EXIT.success;
}
