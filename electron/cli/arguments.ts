// The whole grammar: the program with all its commands.
import type { Command, OutputConfiguration } from 'commander';
import { chooseHost, type HostChoice } from '../app/host-choice';
import { nearest } from '../base/nearest';
import { COMMANDS } from './commands';
import type { Globals, Task } from './commands/definition';
import { opening } from './commands/open';
import { globalsOf, newProgram } from './program';

export interface Invocation {
  /** As it was typed. */
  command: string;
  globals: Globals;
  host: HostChoice;
  task: Task;
}

function buildProgram(accept: (task: Task) => void, output: OutputConfiguration): Command {
  const program = newProgram(output);
  for (const define of COMMANDS) define(program, accept);
  // Last, so that the commands do not inherit it.
  return program.allowExcessArguments().action(() => {
    const [word] = program.args;
    if (word === undefined) return;
    const names = program
      .createHelp()
      .visibleCommands(program)
      .map((command) => command.name());
    const guess = nearest(word, names);
    program.error(`error: unknown command '${word}'${guess ? `\n(Did you mean ${guess}?)` : ''}`);
  });
}

/** The grammar, to be read and not to parse. */
export const describeProgram = (): Command => buildProgram(() => undefined, {});

/** Throws a CommanderError once it has printed help or a complaint, and an FsError for a bad host or mount option. */
export function parseArguments(argv: readonly string[], output: OutputConfiguration): Invocation {
  let task = opening();
  const program = buildProgram((accepted) => (task = accepted), output).parse(argv, { from: 'user' });
  const globals = globalsOf(program);
  const host = ('run' in task ? task.chooseHost?.(globals) : undefined) ?? chooseHost(globals);
  return { command: program.args[0] ?? 'open', globals, host, task };
}
