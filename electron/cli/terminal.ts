// All that the command line prints. A name may hold anything, so what goes to a terminal is made harmless first.
import { toFsError } from '../base/errors';
import { explain, sentence, type Explanation } from '../base/explain';
import type { NameCodec } from '../vboxsf/options/name-codec';

/** Characters that move the cursor, reorder the line or cannot be written at all. */
const UNSAFE = /[\p{Control}\p{Bidi_Control}\p{Surrogate}\u2028\u2029]/gu;
const CHUNK_LINES = 2048;

const hex = (character: string, digits: number) => character.charCodeAt(0).toString(16).padStart(digits, '0');

export const harmless = (text: string): string =>
  text.replace(UNSAFE, (character) => (character < '\x80' ? `\\x${hex(character, 2)}` : `\\u${hex(character, 4)}`));

/** Rejects with EPIPE once the reader has gone. `data` may be reused when it resolves. */
export function write(data: string | Buffer): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.write(data, (error) =>
      error ? reject(toFsError(error, { operation: 'write the output' })) : resolve(),
    );
  });
}

/** A pipe gets names exactly as they are, spelt by `names`. */
export async function printLines(lines: readonly string[], names?: NameCodec): Promise<void> {
  for (let from = 0; from < lines.length; from += CHUNK_LINES) {
    const chunk = lines
      .slice(from, from + CHUNK_LINES)
      .map((line) => `${process.stdout.isTTY ? harmless(line) : line}\n`);
    const whole = names ? names.encode(chunk.join('')) : chunk.join('');
    await write(whole ?? Buffer.concat(chunk.map((line) => names?.encode(line) ?? Buffer.from(line))));
  }
}

const toJson = (value: unknown) => JSON.stringify(value).replace(UNSAFE, (character) => `\\u${hex(character, 4)}`);

/** An array has one element to a line. */
export function printJson(value: object): Promise<void> {
  if (!Array.isArray(value) || value.length === 0) return printLines([toJson(value)]);
  return printLines([
    '[',
    ...value.map((item, index) => `  ${toJson(item)}${index < value.length - 1 ? ',' : ''}`),
    ']',
  ]);
}

export function note(text: string): void {
  process.stderr.write(`gangway: ${harmless(text)}\n`);
}

export const reportProblem = (problem: Explanation): void => note(`${sentence(problem)} (${problem.code})`);

export const reportError = (error: unknown): void => reportProblem(explain(error));
