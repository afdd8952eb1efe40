// mkdir, ln and chmod.
import { posix } from 'node:path';
import { ignoring } from '../../base/errors';
import { octal } from '../../base/text';
import { PERMISSION_BITS, realMode } from '../../vboxsf/attributes';
import { isPlainName } from '../../volumes/location';
import { childPlace, makeFolders } from '../../volumes/volume';
import { EXIT } from '../process/exit-status';
import type { ModeChange } from './mode-change';
import { decodeArgument, examine, type Operand } from './operand';
import { note } from '../output/terminal';

const READ_BITS = 0o444;

export async function mkdir(operand: Operand, parents: boolean): Promise<number> {
  await (parents ? makeFolders(operand) : operand.volume.mkdir(operand.path));
  return EXIT.success;
}

/** The target is stored as it is written. A folder as `operand` gets a link with the target's name. */
export async function link(typedTarget: string, operand: Operand): Promise<number> {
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
export async function chmod(change: ModeChange, operand: Operand): Promise<number> {
  const before = await examine(operand, true);
  const wanted = change(realMode(before), before.type === 'directory');
  const kept = realMode(await operand.volume.chmod(operand.path, wanted)) & PERMISSION_BITS;
  // Whoever takes away the right to read must not be left believing that it worked.
  if (operand.volume.capabilities.makesModesUp && kept & ~wanted & READ_BITS)
    note(`${operand.text} has the mode ${octal(kept)}: Windows stores only whether a file is read-only.`);
  return EXIT.success;
}
