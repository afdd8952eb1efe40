import { CommanderError } from 'commander';
import { parseShares } from '../app/host-choice';
import { hasCode } from '../base/errors';
import { optionsWithoutEffect, optionWarnings } from '../vboxsf/options/advice';
import { parseMountOptions } from '../vboxsf/options/parse';
import { formatLocation } from '../volumes/location';
import { parseArguments, type Globals, type Invocation } from './arguments';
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

const globalWords = ({ host, shares, options }: Globals) => [
  ...(host === undefined ? [] : ['--host', host]),
  ...shares.flatMap((share) => ['--share', share]),
  ...(options === '' ? [] : ['-o', options]),
];

/** Each kind of command loads only the layers it needs. */
async function dispatch(invocation: Invocation): Promise<Ending> {
  const { globals, request } = invocation;
  // A script's background jobs ignore SIGINT, yet that is how a script ends a mount or a host.
  const serves = ['mount', 'mount-all', 'host'].includes(request.name);
  ignoreSignals(findIgnoredSignals().filter((signal) => !serves || signal === 'SIGHUP'));
  adviseOn(globals.options);
  if (request.name === 'open') {
    const { openWindow } = await import('./window/open-window');
    return openWindow([
      ...globalWords(globals),
      'open',
      ...(request.location === undefined ? [] : ['--', formatLocation(request.location)]),
    ]);
  }
  if (request.name === 'host') {
    return (await import('./serving/host-command')).runHost({ ...request, shares: parseShares(globals.shares) });
  }
  if (request.name !== 'doctor') startLogging();
  return (await import('./on-workspace')).runOnWorkspace(invocation, request);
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
