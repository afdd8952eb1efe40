import type { Workspace } from '../../app/workspace';
import { formatBytes, formatTable } from '../output/format';
import { printJson, printLines } from '../output/terminal';
import { EXIT } from '../process/exit-status';
import { examine, findOperand } from './operand';

export async function df(workspace: Workspace, text: string, json: boolean): Promise<number> {
  const operand = await findOperand(workspace, text);
  await examine(operand, true);
  const { totalBytes, availableBytes } = await operand.volume.statfs(operand.path);
  const name = operand.volume.share ?? operand.text;
  const usedBytes = Math.max(0, totalBytes - availableBytes);
  const percent = totalBytes > 0 ? `${Math.ceil((100 * usedBytes) / totalBytes)}%` : '-';
  const rows = [
    [operand.volume.share === null ? 'Path' : 'Share', 'Size', 'Used', 'Available', 'Use%'],
    [name, ...[totalBytes, usedBytes, availableBytes].map(formatBytes), percent],
  ];
  await (json ? printJson({ name, totalBytes, usedBytes, availableBytes }) : printLines(formatTable(rows, 'lrrrr')));
  return EXIT.success;
}
