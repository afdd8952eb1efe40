// mkdir, ln and chmod.
import { posix } from 'node:path';
import type { Workspace } from '../../app/workspace';
import { ignoring } from '../../base/errors';
import { octal } from '../../base/text';
import { PERMISSION_BITS, realMode } from '../../vboxsf/attributes';
import { isPlainName } from '../../volumes/location';
import { childPlace, makeFolders } from '../../volumes/volume';
import { EXIT } from '../process/exit-status';
import type { ModeChange } from './mode-change';
import { decodeArgument, examine, findOperand } from './operand';
import { note } from '../output/terminal';

const READ_BITS = 0o444;

export async function mkdir(workspace: Workspace, text: string, parents: boolean): Promise<number> {
  const operand = await findOperand(workspace, text);
  await (parents ? makeFolders(operand) : operand.volume.mkdir(operand.path));
  return EXIT.success;
}

/** The target is stored as it is written. A folder as `operand` gets a link with the target's name. */
export async function link(workspace: Workspace, typedTarget: string, text: string): Promise<number> {
  const operand = await findOperand(workspace, text);
  const target = decodeArgument(typedTarget, operand.volume);
  const existing = operand.endsInSlash
    ? await examine(operand)
    : await examine(operand, true).catch(ignoring('ENOENT', 'ELOOP'));
  const name = posix.basename(target);
  const { volume, path } = existing?.type === 'directory' && isPlainName(name) ? childPlace(operand, name) : operand;
  await volume.symlink(target, path);
  return EXIT.success;
}

/** A symbolic change starts from the mode that is stored, or `u+x` would write the mount's `fmode` to the host. */
export async function chmod(workspace: Workspace, change: ModeChange, text: string): Promise<number> {
  const operand = await findOperand(workspace, text);
  const before = await examine(operand, true);
  const wanted = change(realMode(before), before.type === 'directory');
  const kept = realMode(await operand.volume.chmod(operand.path, wanted)) & PERMISSION_BITS;
  // Whoever takes away the right to read must not be left believing that it worked.
  if (operand.volume.capabilities.makesModesUp && kept & ~wanted & READ_BITS)
    note(`${operand.text} has the mode ${octal(kept)}: Windows stores only whether a file is read-only.`);
  return EXIT.success;
}
