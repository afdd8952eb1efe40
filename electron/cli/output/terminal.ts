// All that the command line prints. A name may hold anything, so what goes to a terminal is made harmless first.
import { FsError, toFsError } from '../../base/errors';
import { explain, sentence, type Explanation } from '../../base/explain';
import { Log } from '../../base/log';
import { groupProblems } from '../../base/problem-groups';
import type { NameCodec } from '../../vboxsf/options/name-codec';
import { EXIT } from '../process/exit-status';

/** Characters that move the cursor, reorder the line or cannot be written at all. */
const UNSAFE = /[\p{Control}\p{Bidi_Control}\p{Surrogate}\u2028\u2029]/gu;
const CHUNK_LINES = 2048;
const WRITING = 'write the output';

const hex = (character: string, digits: number) => character.charCodeAt(0).toString(16).padStart(digits, '0');

export const harmless = (text: string): string =>
  text.replace(UNSAFE, (character) => (character < '\x80' ? `\\x${hex(character, 2)}` : `\\u${hex(character, 4)}`));

/** Rejects with EPIPE once the reader has gone. `data` may be reused when it resolves. */
export function write(data: string | Buffer): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.write(data, (error) => (error ? reject(toFsError(error, { operation: WRITING })) : resolve()));
  });
}

export const isOutputFailure = (error: unknown): boolean => error instanceof FsError && error.operation === WRITING;

async function printChunk(lines: string[], names: NameCodec | undefined): Promise<void> {
  const whole = names ? names.encode(lines.join('')) : lines.join('');
  await write(whole ?? Buffer.concat(lines.map((line) => names?.encode(line) ?? Buffer.from(line))));
}

/** A pipe gets names exactly as they are, spelt by `names`. */
export async function printLines(lines: Iterable<string>, names?: NameCodec): Promise<void> {
  const chunk: string[] = [];
  const { isTTY } = process.stdout;
  for (const line of lines) {
    chunk.push(`${isTTY ? harmless(line) : line}\n`);
    if (chunk.length === CHUNK_LINES) await printChunk(chunk.splice(0), names);
  }
  if (chunk.length > 0) await printChunk(chunk, names);
}

export const toJson = (value: unknown): string =>
  JSON.stringify(value).replace(UNSAFE, (character) => `\\u${hex(character, 4)}`);

/** An array of elements that are JSON already, one to a line. */
export function* jsonArrayLines(elements: Iterable<string>): Generator<string> {
  let held: string | undefined;
  for (const element of elements) {
    yield held === undefined ? '[' : `  ${held},`;
    held = element;
  }
  yield* held === undefined ? ['[]'] : [`  ${held}`, ']'];
}

export const printJson = (value: object): Promise<void> =>
  printLines(Array.isArray(value) ? jsonArrayLines(value.map(toJson)) : [toJson(value)]);

export function note(text: string): void {
  process.stderr.write(`gangway: ${harmless(text)}\n`);
}

let log: Log | undefined;

/** From now on what is reported is logged too, and so is a crash. */
export function startLogging(): void {
  log = new Log('cli');
  process.on('uncaughtExceptionMonitor', log.error);
}

const tell = (problem: Explanation): void => note(`${sentence(problem)} (${problem.code})`);

/** Those of one reason are told of together, with the remedy once. */
export function reportProblems(all: Explanation[]): void {
  for (const { cause, remedy, problems } of groupProblems(all)) {
    const [first] = problems;
    if (problems.length === 1) tell(first);
    else {
      for (const problem of problems) note(cause ? problem.summary : `${problem.summary} ${problem.cause}`);
      note(`For these ${problems.length}: ${cause ? `${cause} ` : ''}${remedy} (${first.code})`);
    }
  }
  for (const problem of all) log?.failure(problem);
}

export function reportError(error: unknown): void {
  tell(explain(error));
  log?.error(error);
}

/** Gives the exit status. Leaving out what `nls` cannot spell is what the user asked for, and no failure. */
export function reportLeftOut(problems: FsError[]): number {
  problems.forEach(reportError);
  return problems.every(({ reason }) => reason?.kind === 'unspellable') ? EXIT.success : EXIT.failure;
}
