// The whole grammar: the program with all its commands.
import type { Command, OutputConfiguration } from 'commander';
import { chooseHost, type HostChoice } from '../app/host-choice';
import { nearest } from '../base/nearest';
import { COMMANDS } from './commands';
import type { Globals, Task } from './commands/definition';
import { opening } from './commands/open';
import { globalsOf, newProgram } from './program';

export interface Invocation {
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
    const guess = nearest(
      word,
      program.commands.map((command) => command.name()),
    );
    program.error(`error: unknown command '${word}'${guess ? `\n(Did you mean ${guess}?)` : ''}`);
  });
}

/** Throws a CommanderError once it has printed help or a complaint, and an FsError for a bad host or mount option. */
export function parseArguments(argv: readonly string[], output: OutputConfiguration): Invocation {
  let task = opening();
  const globals = globalsOf(buildProgram((accepted) => (task = accepted), output).parse(argv, { from: 'user' }));
  const host = ('run' in task ? task.chooseHost?.(globals) : undefined) ?? chooseHost(globals);
  return { globals, host, task };
}
