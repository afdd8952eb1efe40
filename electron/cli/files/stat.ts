import type { Workspace } from '../../app/workspace';
import { octal } from '../../base/text';
import { accountNames } from '../../vboxsf/options/accounts';
import { nameOf } from '../../volumes/location';
import { locationOf } from '../../volumes/volume';
import { jsonFields, linkTarget, toRecord, withTarget } from '../output/entry-record';
import { formatInstant, formatMode, formatTable } from '../output/format';
import { printJson, printLines } from '../output/terminal';
import { EXIT } from '../process/exit-status';
import { examine, findOperand, namesOf } from './operand';

export async function stat(workspace: Workspace, text: string, json: boolean): Promise<number> {
  const operand = await findOperand(workspace, text);
  const info = await examine(operand);
  const record = toRecord({ name: nameOf(locationOf(operand)), stat: info }, await linkTarget(operand, info));
  const mode = (bits: number) => `${octal(bits)} (${formatMode({ type: info.type, mode: bits })})`;
  const rows = [
    ['Name:', withTarget(record)],
    ['Type:', info.type],
    ['Size:', `${info.sizeBytes}`],
    ['Mode:', mode(info.mode)],
    ...(operand.volume.capabilities.mapsModes && !info.guestOnly ? [['Host mode:', mode(info.hostMode)]] : []),
    ['Owner:', `${info.uid} (${accountNames('user')(info.uid)})`],
    ['Group:', `${info.gid} (${accountNames('group')(info.gid)})`],
    ['Accessed:', formatInstant(info.atimeNs)],
    ['Modified:', formatInstant(info.mtimeNs)],
    ['Changed:', formatInstant(info.ctimeNs)],
  ];
  if (json) await printJson(jsonFields(record));
  else await printLines(formatTable(rows, 'l', ' '), namesOf(operand.volume));
  return EXIT.success;
}
