// What the commands' definitions allow at one position of a line.
import type { Argument, Command, Option } from 'commander';
import type { Globals } from '../commands/definition';

export interface Candidate {
  /** The whole word. */
  text: string;
  /** What a list shows of it. */
  label: string;
  description?: string;
  /** More is likely to follow in the same word, so no space is put after it. */
  isPart?: boolean;
}

/** `file` and `folder` are on the guest's disk. `share` is a share's name alone. */
export type PlaceKind = 'location' | 'share' | 'file' | 'folder';

export interface Expectation {
  /** Not yet narrowed to those that start with what was typed. */
  candidates: Candidate[];
  /** `stem` is what stands before the place in the word, such as `--socket=`. */
  place?: { kind: PlaceKind; stem: string; mayStartWithDash?: boolean };
}

/** By the name that a definition gives an operand or a flag's value. Any other operand is a location. */
const PLACE_KINDS: Record<string, PlaceKind> = {
  location: 'location',
  share: 'share',
  directory: 'folder',
  file: 'file',
  path: 'file',
};

const NOTHING: Expectation = { candidates: [] };

const among = (values: readonly string[], stem = ''): Candidate[] =>
  values.map((label) => ({ text: stem + label, label, isPart: label.endsWith(':') }));

function commandsOf(program: Command): Candidate[] {
  const commands = program.createHelp().visibleCommands(program);
  return commands.map((command) => ({
    text: command.name(),
    label: command.name(),
    description: command.description(),
  }));
}

const optionsOf = (command: Command): Option[] => [...command.options, ...(command.parent?.options ?? [])];

function flagsOf(command: Command): Candidate[] {
  const visible = command.createHelp().visibleOptions(command);
  return [...visible, ...(command.parent?.options ?? [])].flatMap(({ short, long, description }) =>
    [short, long].flatMap((text) => (text ? [{ text, label: text, description }] : [])),
  );
}

/** The option that a word names, and its value if that is in the same word. */
function readFlag(command: Command, word: string): { option?: Option; value?: string } {
  const [, long, short, ...values] = /^(?:(--[^=]+)|(-[^-]))(?:(?<=^--.*)=(.*)|(.+))?$/s.exec(word) ?? [];
  const option = optionsOf(command).find((each) => (long ? each.long === long : short && each.short === short));
  return { option, value: values[0] ?? values[1] };
}

function valueOf({ argChoices, flags, long }: Option, stem: string, typed: string): Expectation {
  if (argChoices) return { candidates: among(argChoices, stem) };
  if (long === '--host' || long === '--share') {
    const [before] = (long === '--host' ? /^(unix|device):/ : /^[^=]+=/).exec(typed) ?? [];
    if (before) return { candidates: [], place: { kind: long === '--host' ? 'file' : 'folder', stem: stem + before } };
    return long === '--host' ? { candidates: among(['auto', 'device', 'embedded', 'unix:'], stem) } : NOTHING;
  }
  const kind = PLACE_KINDS[/<(\w+)/.exec(flags)?.[1] ?? ''];
  return kind ? { candidates: [], place: { kind, stem } } : NOTHING;
}

function operandOf(command: Command, index: number, mayStartWithDash: boolean): Expectation {
  const last = command.registeredArguments.at(-1);
  const argument: Argument | undefined = command.registeredArguments[index] ?? (last?.variadic ? last : undefined);
  if (!argument) return NOTHING;
  if (argument.argChoices) return { candidates: among(argument.argChoices) };
  return { candidates: [], place: { kind: PLACE_KINDS[argument.name()] ?? 'location', stem: '', mayStartWithDash } };
}

/** Goes through the words of a line, as far as they are given to it. */
export class LineReader {
  readonly #program: Command;
  readonly #values = new Map<string | undefined, string[]>();
  readonly #operands: string[] = [];
  #awaitingValue: Option | undefined;
  #haveFlagsEnded = false;

  constructor(program: Command) {
    this.#program = program;
  }

  get globals(): Globals {
    const all = (flag: string) => this.#values.get(flag) ?? [];
    return { host: all('--host').at(-1), shares: all('--share'), options: all('--options').join(',') };
  }

  take(word: string): void {
    if (this.#awaitingValue) this.#keep(this.#awaitingValue, word);
    else if (this.#haveFlagsEnded || !/^-./s.test(word)) this.#operands.push(word);
    else if (word === '--') this.#haveFlagsEnded = true;
    else {
      const { option, value } = readFlag(this.#command ?? this.#program, word);
      if (option?.required && value !== undefined) this.#keep(option, value);
      else if (option?.required) this.#awaitingValue = option;
    }
  }

  /** For the next word, of which `typed` is the start. */
  expect(typed: string): Expectation {
    const [command, count] = [this.#command, this.#operands.length];
    if (this.#awaitingValue) return valueOf(this.#awaitingValue, '', typed);
    if (typed.startsWith('-') && !this.#haveFlagsEnded) {
      const { option, value } = readFlag(command ?? this.#program, typed);
      if (!option?.required || value === undefined) return { candidates: flagsOf(command ?? this.#program) };
      return valueOf(option, typed.slice(0, typed.length - value.length), value);
    }
    if (count === 0 || (count === 1 && this.#operands[0] === 'help')) return { candidates: commandsOf(this.#program) };
    return command ? operandOf(command, count - 1, this.#haveFlagsEnded) : NOTHING;
  }

  get #command(): Command | undefined {
    return this.#program.commands.find((command) => command.name() === this.#operands[0]);
  }

  #keep({ long }: Option, value: string): void {
    this.#values.set(long, [...(this.#values.get(long) ?? []), value]);
    this.#awaitingValue = undefined;
  }
}
