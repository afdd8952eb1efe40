// The words that the window itself understands. It knows no other command, so that it carries none of their code.
import type { Command } from 'commander';
import { chooseHost, type HostChoice } from '../../app/host-choice';
import { absolutePath, requireUtf8 } from '../../base/exact-paths';
import { parseLocation, type Location } from '../../volumes/location';
import { globalsOf, newProgram } from '../program';

export interface WindowArguments {
  host: HostChoice;
  options: string;
  location: Location | undefined;
}

function readStartLocation(text: string): Location {
  const location = parseLocation(requireUtf8(text, 'the location'));
  return location.share === null ? { share: null, path: absolutePath(text, 'the location') } : location;
}

export const addOpenCommand = (program: Command, accept: (location: Location | undefined) => void): Command =>
  program
    .command('open [location]')
    .description('open the window (the default)')
    .action((location: string | undefined) => accept(location === undefined ? undefined : readStartLocation(location)));

/** Undefined unless the words are sound and ask for the window. `runCli` deals with all others. */
export function parseWindowArguments(argv: readonly string[]): WindowArguments | undefined {
  const silent = () => undefined;
  const program = newProgram({ writeOut: silent, writeErr: silent }).action(silent);
  let location: Location | undefined;
  addOpenCommand(program, (accepted) => (location = accepted));
  try {
    const globals = globalsOf(program.parse(argv, { from: 'user' }));
    return { host: chooseHost(globals), options: globals.options, location };
  } catch {
    return undefined;
  }
}
