// find and df.
import { search } from '../../jobs/search/search';
import { EXIT } from '../process/exit-status';
import { formatBytes, formatTable } from '../output/format';
import { decodeArgument, examine, followed, namesOf, type Operand } from './operand';
import { printJson, printLines, reportLeftOut } from '../output/terminal';

export async function find(operand: Operand, glob: string | undefined): Promise<number> {
  await examine(operand);
  const root = operand.endsInSlash || operand.endsInDot ? await followed(operand) : operand;
  const prefix = operand.endsInSlash ? operand.text : `${operand.text}/`;
  const rootLength = root.path === '/' ? 1 : root.path.length + 1;
  const asTyped = (path: string) => (path === root.path ? operand.text : prefix + path.slice(rootLength));
  let status: number = EXIT.success;
  for await (const { entries, problems } of search(root, { glob: decodeArgument(glob ?? '*', root.volume) })) {
    status = Math.max(status, reportLeftOut(problems));
    await printLines(
      entries.map(({ path }) => asTyped(path)),
      namesOf(root.volume),
    );
  }
  return status;
}

export async function df(operand: Operand, json: boolean): Promise<number> {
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
