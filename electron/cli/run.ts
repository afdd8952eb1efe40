import { CommanderError } from 'commander';
import { hasCode } from '../base/errors';
import { optionsWithoutEffect, optionWarnings } from '../vboxsf/options/advice';
import { parseMountOptions } from '../vboxsf/options/parse';
import { parseArguments, type Invocation } from './arguments';
import { EXIT, type Ending } from './process/exit-status';
import { findIgnoredSignals } from './process/ignored-signals';
import { ignoreSignals } from './process/interruption';
import { keepRawBytes } from './process/raw-arguments';
import { harmless, note, reportError, startLogging } from './output/terminal';

function adviseOn(options: string): void {
  const idle = optionsWithoutEffect(options);
  if (idle.length > 0) note(`These mount options have no effect here: ${idle.join(', ')}.`);
  for (const { message } of optionWarnings(parseMountOptions(options))) note(`Warning: ${message}`);
}

async function dispatch(invocation: Invocation): Promise<Ending> {
  const { globals, task } = invocation;
  // A script's background jobs ignore SIGINT, yet that is how a script ends a mount or a host.
  ignoreSignals(findIgnoredSignals().filter((signal) => !task.serves || signal === 'SIGHUP'));
  adviseOn(globals.options);
  if (!task.unlogged) startLogging();
  return 'run' in task ? task.run(globals) : (await import('./on-workspace')).runOnWorkspace(invocation, task);
}

/**
 * Runs one command line and says how to end. `argv` is the words after the program's name.
 * All output has been written by then; the caller must end the process.
 */
export async function runCli(argv: string[]): Promise<Ending> {
  // A failed write rejects where it was made. Unheard, the event would end the process before it has flushed.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  // The packages' launcher asks this before it starts the window, which runs on the same executable.
  if (argv[0] === '--before-window') {
    return (await (await import('./window/sandbox')).ensureSandbox(process.execPath)) ? EXIT.success : EXIT.failure;
  }
  let invocation: Invocation;
  try {
    invocation = parseArguments(keepRawBytes(argv), {
      outputError: (text, write) => write(text.replace(/^error:/, 'gangway:').replace(/[^\n]+/g, harmless)),
    });
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.usage;
    reportError(error);
    return EXIT.usage;
  }
  try {
    return await dispatch(invocation);
  } catch (error) {
    // The reader has all that it wants, as in `gangway cat … | head`.
    if (hasCode(error, 'EPIPE')) return EXIT.success;
    reportError(error);
    return EXIT.failure;
  }
}
