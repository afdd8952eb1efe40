import type { Workspace } from '../../app/workspace';
import { search } from '../../jobs/search/search';
import { printLines, reportLeftOut } from '../output/terminal';
import { EXIT } from '../process/exit-status';
import { decodeArgument, examine, findOperand, followed, namesOf } from './operand';

export interface FindFlags {
  name?: string;
  exclude?: string[];
}

export async function find(workspace: Workspace, text: string, { name: glob, exclude }: FindFlags): Promise<number> {
  const operand = await findOperand(workspace, text);
  await examine(operand);
  const root = operand.endsInSlash || operand.endsInDot ? await followed(operand) : operand;
  const prefix = operand.endsInSlash ? operand.text : `${operand.text}/`;
  const rootLength = root.path === '/' ? 1 : root.path.length + 1;
  const asTyped = (path: string) => (path === root.path ? operand.text : prefix + path.slice(rootLength));
  const decode = (typed: string) => decodeArgument(typed, root.volume);
  const query = { glob: decode(glob ?? '*'), exclude: exclude?.map(decode) };
  let status: number = EXIT.success;
  for await (const { entries, problems } of search(root, query)) {
    status = Math.max(status, reportLeftOut(problems));
    await printLines(
      entries.map(({ path }) => asTyped(path)),
      namesOf(root.volume),
    );
  }
  return status;
}
