import { InvalidArgumentError, Option } from 'commander';
import { objectionToPattern, patternsIn } from '../../base/pattern-lines';

function addPatterns(text: string, earlier: string[] = []): string[] {
  const patterns = patternsIn(text);
  for (const pattern of patterns) {
    const objection = objectionToPattern(pattern);
    const where = text.includes('\n') ? `Its line “${pattern}” cannot be used. ` : '';
    if (objection) throw new InvalidArgumentError(where + objection);
  }
  return [...earlier, ...patterns];
}

export const excludeOption = (): Option =>
  new Option('--exclude <glob>', 'leave out what matches, as in a .gitignore; may be repeated').argParser(addPatterns);
