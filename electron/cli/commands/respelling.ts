import { Command, type ParseOptionsResult } from 'commander';

/** Is given the words before any `--`, and gives those that commander is to read instead. */
type Respell = (words: string[]) => string[];

class RespellingCommand extends Command {
  readonly #respell: Respell;

  constructor(name: string, respell: Respell) {
    super(name);
    this.#respell = respell;
  }

  override parseOptions(words: string[]): ParseOptionsResult {
    const end = words.includes('--') ? words.indexOf('--') : words.length;
    return super.parseOptions([...this.#respell(words.slice(0, end)), ...words.slice(end)]);
  }
}

/** Adds a command that takes words which would pass for unknown flags, such as `-x` and `-name`. */
export function addRespelling(program: Command, name: string, respell: Respell): Command {
  const command = new RespellingCommand(name, respell).copyInheritedSettings(program);
  program.addCommand(command);
  return command;
}
