import type { Workspace } from '../../app/workspace';
import { octal } from '../../base/text';
import { accountNames } from '../../vboxsf/options/accounts';
import { nameOf } from '../../volumes/location';
import { locationOf, type FileInfo } from '../../volumes/volume';
import { jsonFields, linkTarget, toRecord, withTarget, type EntryRecord } from '../output/entry-record';
import { formatInstant, formatMode, formatTable } from '../output/format';
import { printJson, printLines } from '../output/terminal';
import { EXIT } from '../process/exit-status';
import { eachOperand } from './each-operand';
import { examine, namesOf, type Operand } from './operand';

function describe({ volume }: Operand, info: FileInfo, record: EntryRecord): Iterable<string> {
  const mode = (bits: number) => `${octal(bits)} (${formatMode({ type: info.type, mode: bits })})`;
  const rows = [
    ['Name:', withTarget(record)],
    ['Type:', info.type],
    ['Size:', `${info.sizeBytes}`],
    ['Mode:', mode(info.mode)],
    ...(volume.capabilities.mapsModes && !info.guestOnly ? [['Host mode:', mode(info.hostMode)]] : []),
    ['Owner:', `${info.uid} (${accountNames('user')(info.uid)})`],
    ['Group:', `${info.gid} (${accountNames('group')(info.gid)})`],
    ['Accessed:', formatInstant(info.atimeNs)],
    ['Modified:', formatInstant(info.mtimeNs)],
    ['Changed:', formatInstant(info.ctimeNs)],
  ];
  return formatTable(rows, 'l', ' ');
}

/** Of several operands, each is named as it was typed, and the JSON is an array however many of them fail. */
export async function stat(workspace: Workspace, texts: string[], json: boolean): Promise<number> {
  const areSeveral = texts.length > 1;
  const objects: object[] = [];
  let gap: string[] = [];
  const status = await eachOperand(workspace, texts, async (operand) => {
    const info = await examine(operand);
    const record = toRecord({ name: nameOf(locationOf(operand)), stat: info }, await linkTarget(operand, info));
    if (json && areSeveral) objects.push({ ...jsonFields(record), operand: operand.text });
    else if (json) await printJson(jsonFields(record));
    else {
      const shown = areSeveral ? { ...record, name: operand.text } : record;
      await printLines([...gap, ...describe(operand, info, shown)], namesOf(operand.volume));
      gap = [''];
    }
    return EXIT.success;
  });
  if (json && areSeveral) await printJson(objects);
  return status;
}
