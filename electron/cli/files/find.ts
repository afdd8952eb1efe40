import type { Workspace } from '../../app/workspace';
import { nameTest, search } from '../../jobs/search/search';
import { baseName } from '../../volumes/location';
import { printLines, reportLeftOut } from '../output/terminal';
import { EXIT } from '../process/exit-status';
import { eachOperand } from './each-operand';
import { decodeArgument, examine, followed, namesOf, type Operand } from './operand';

export interface FindFlags {
  name?: string;
  exclude?: string[];
}

/** To find(1), the name of `a/.` is `.`, and that of `link/` is the link's. */
const typedName = ({ path, text, endsInDot }: Operand) =>
  endsInDot ? (/\.\.\/*$/.test(text) ? '..' : '.') : baseName(path);

async function findBelow(operand: Operand, { name: glob, exclude }: FindFlags): Promise<number> {
  await examine(operand);
  const root = operand.endsInSlash || operand.endsInDot ? await followed(operand) : operand;
  const prefix = operand.endsInSlash ? operand.text : `${operand.text}/`;
  const rootLength = root.path === '/' ? 1 : root.path.length + 1;
  const decode = (typed: string) => decodeArgument(typed, root.volume);
  const query = { glob: decode(glob ?? '*'), exclude: exclude?.map(decode) };
  let status: number = EXIT.success;
  if (nameTest(query)(typedName(operand))) await printLines([operand.text], namesOf(root.volume));
  for await (const { entries, problems } of search(root, query)) {
    status = Math.max(status, reportLeftOut(problems));
    const below = entries.filter(({ path }) => path !== root.path);
    await printLines(
      below.map(({ path }) => prefix + path.slice(rootLength)),
      namesOf(root.volume),
    );
  }
  return status;
}

export const find = (workspace: Workspace, texts: string[], flags: FindFlags): Promise<number> =>
  eachOperand(workspace, texts, (operand) => findBelow(operand, flags));
