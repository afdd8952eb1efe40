// How new names are made of old ones: find and replace, then letter case, then the pattern with its number.
import { extensionOf } from '../../../electron/ipc/contract/new-names';

export const NAME_FIELD = '{name}';
export const NUMBER_FIELD = '{n}';

export type LetterCase = 'keep' | 'lower' | 'upper' | 'title' | 'sentence';

export interface Recipe {
  find: string;
  replacement: string;
  isExpression: boolean;
  matchCase: boolean;
  letterCase: LetterCase;
  /** Text with NAME_FIELD and NUMBER_FIELD in it. */
  pattern: string;
  /** As typed: `007` also asks for three digits. */
  firstNumber: string;
  includesExtension: boolean;
}

export interface Subject {
  name: string;
  isFolder: boolean;
}

/** Its message is for the user. */
export class RecipeError extends Error {
  constructor(
    readonly field: 'find' | 'firstNumber',
    message: string,
  ) {
    super(message);
  }
}

/** It changes nothing, and its numbers are wide enough to sort as text. */
export const plainRecipe = (count: number): Recipe => ({
  find: '',
  replacement: '',
  isExpression: false,
  matchCase: false,
  letterCase: 'keep',
  pattern: NAME_FIELD,
  firstNumber: '1'.padStart(String(count).length, '0'),
  includesExtension: false,
});

const upper = (text: string): string => text.toUpperCase();

const CASINGS: Record<LetterCase, (text: string) => string> = {
  keep: (text) => text,
  lower: (text) => text.toLowerCase(),
  upper,
  title: (text) => text.toLowerCase().replace(/(?<![\p{L}\p{M}\p{N}]['’]?)\p{L}/gu, upper),
  sentence: (text) => text.toLowerCase().replace(/\p{L}/u, upper),
};

/** Unicode mode knows whole characters, but refuses needless escapes such as `\-`, which people write. */
function compile(source: string, flags: string): RegExp {
  try {
    return new RegExp(source, `${flags}u`);
  } catch {
    try {
      return new RegExp(source, flags);
    } catch (error) {
      throw new RecipeError(
        'find',
        `That is no regular expression: ${String(error).split(': ').at(-1)?.toLowerCase()}.`,
      );
    }
  }
}

function replacer({ find, replacement, isExpression, matchCase }: Recipe): (text: string) => string {
  if (find === '') return (text) => text;
  const source = isExpression ? find : find.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const expression = compile(source.normalize(), matchCase ? 'gs' : 'gis');
  if (!isExpression) return (text) => text.replace(expression, () => replacement);
  // `.*` matches the whole name and then the nothing after it, which nobody means.
  const once = new RegExp(expression, expression.flags.replace('g', ''));
  return (text) => text.replace(once.exec(text)?.[0] === text ? once : expression, replacement);
}

function numberer({ pattern, firstNumber }: Recipe): (index: number) => string {
  if (!pattern.includes(NUMBER_FIELD)) return () => '';
  if (!/^\d{1,15}$/.test(firstNumber))
    throw new RecipeError('firstNumber', 'Start at a whole number, such as 1 or 001.');
  return (index) => String(Number(firstNumber) + index).padStart(firstNumber.length, '0');
}

/** A regular expression may take any time here, so this runs in a worker that can be ended. */
export function namer(recipe: Recipe): (subject: Subject, index: number) => string {
  const [replace, numberOf, recase] = [replacer(recipe), numberer(recipe), CASINGS[recipe.letterCase]];
  return ({ name, isFolder }, index) => {
    // What is typed is composed, and the names of macOS often are not.
    const composed = name.normalize();
    const extension = isFolder || recipe.includesExtension ? '' : extensionOf(composed);
    const stem = recase(replace(composed.slice(0, composed.length - extension.length)));
    const made = recipe.pattern.replace(/\{name\}|\{n\}/g, (field) => (field === NAME_FIELD ? stem : numberOf(index)));
    // An extension alone would be a hidden file.
    if (made === '') return '';
    return made + extension === composed ? name : made + extension;
  };
}
