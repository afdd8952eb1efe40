import { InvalidArgumentError, Option } from 'commander';
import { objectionToPattern } from '../../base/pattern-lines';
import { collect } from './definition';

function addPattern(pattern: string, earlier?: string[]): string[] {
  const objection = objectionToPattern(pattern);
  if (objection) throw new InvalidArgumentError(objection);
  return collect(pattern, earlier);
}

export const excludeOption = (): Option =>
  new Option('--exclude <glob>', 'leave out what matches, as in a .gitignore; may be repeated').argParser(addPattern);
