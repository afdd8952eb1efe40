// The command line's grammar. It turns words into plain data, and does nothing.
import { Argument, Command, InvalidArgumentError, Option, type OutputConfiguration } from 'commander';
import pkg from '../../package.json';
import { chooseHost, parseShares, type HostChoice } from '../app/host-choice';
import { absolutePath, requireUtf8 } from '../base/exact-paths';
import { nearest } from '../base/nearest';
import { FAULT_SYNTAX, parseFault } from '../host/server/fault-flags';
import { parseMountOptions } from '../vboxsf/options/parse';
import { parseLocation, type Location } from '../volumes/location';
import type { ListFlags } from './files/ls';
import type { TransferFlags } from './files/transfer';
import { parseModeChange, type ModeChange } from './files/mode-change';

export type Request =
  | { name: 'open'; location: Location | undefined }
  | { name: 'host'; socket: string; faults: string[] }
  | { name: 'shares'; json: boolean }
  | { name: 'doctor'; json: boolean; dismiss: boolean }
  | { name: 'df' | 'stat'; location: string; json: boolean }
  | { name: 'ls'; location: string; flags: ListFlags }
  | { name: 'cat'; location: string }
  | { name: 'find'; location: string; glob: string | undefined }
  | { name: 'cp' | 'mv'; sources: string[]; destination: string; flags: TransferFlags }
  | { name: 'rm'; locations: string[]; recursive: boolean }
  | { name: 'mkdir'; location: string; parents: boolean }
  | { name: 'ln'; target: string; location: string }
  | { name: 'chmod'; change: ModeChange; location: string }
  | { name: 'mount'; share: string; directory: string }
  | { name: 'mount-all'; whileNeeded: boolean };

/** The options that every command takes, as they were written. */
export interface Globals {
  host: string | undefined;
  shares: string[];
  options: string;
}

export interface Invocation {
  globals: Globals;
  host: HostChoice;
  request: Request;
}

type Accept = (request: Request) => void;
interface Json {
  json?: boolean;
}

const EPILOGUE = `
A location is SHARE:/path or a local path (./a:b is local).
Exit status: 0 success, 1 a failed operation, 2 wrong usage or options.

Examples:
  gangway ls -l work:/src
  gangway cp -r work:/photos ~/Pictures
  gangway -o ro,umask=022 mount work ~/work`;

const collect = (value: string, earlier: string[] = []) => [...earlier, value];

function readMode(text: string): ModeChange {
  // Reading the umask is deprecated only because of threads, and there are none yet.
  // eslint-disable-next-line @typescript-eslint/no-deprecated
  const change = parseModeChange(text, process.umask());
  if (!change) throw new InvalidArgumentError('Give an octal number such as 644, or clauses such as u+x,go-w.');
  return change;
}

function readStartLocation(text: string): Location {
  const location = parseLocation(requireUtf8(text, 'the location'));
  return location.share === null ? { share: null, path: absolutePath(text, 'the location') } : location;
}

function addReadCommands(program: Command, accept: Accept): void {
  const withJson = (usage: string, summary: string) =>
    program.command(usage).description(summary).option('--json', 'print JSON');
  withJson('shares', "list the host's shares").action(({ json = false }: Json) => accept({ name: 'shares', json }));
  withJson('doctor', 'find out why no share can be reached')
    .option('--dismiss', 'forget the lost writes that it reports')
    .action(({ json = false, dismiss = false }: Json & { dismiss?: boolean }) =>
      accept({ name: 'doctor', json, dismiss }),
    );
  withJson('df <location>', 'show the size and free space of a share').action(
    (location: string, { json = false }: Json) => accept({ name: 'df', location, json }),
  );
  withJson('ls <location>', 'list a folder')
    .option('-l, --long', 'show modes, owners, sizes and times')
    .option('-a, --all', 'include names that start with a dot')
    .action((location: string, flags: ListFlags) => accept({ name: 'ls', location, flags }));
  withJson('stat <location>', 'show the attributes of one entry').action((location: string, { json = false }: Json) =>
    accept({ name: 'stat', location, json }),
  );
  program
    .command('cat <location>')
    .description('write a file to standard output')
    .action((location: string) => accept({ name: 'cat', location }));
  program
    .command('find <location>')
    .description('list what lies below a folder')
    .option('--name <glob>', 'only names that match')
    .action((location: string, { name }: { name?: string }) => accept({ name: 'find', location, glob: name }));
}

function addTransferCommand(program: Command, accept: Accept, name: 'cp' | 'mv', summary: string): Command {
  const policies = ['fail', 'skip', 'overwrite', 'rename', 'newer'];
  return program
    .command(`${name} <paths...>`)
    .usage('[options] <source>... <destination>')
    .description(summary)
    .addOption(new Option('--on-conflict <policy>', 'when a name is taken').choices(policies).default('fail'))
    .option('--verify', 'read each copy back and compare it')
    .option('--replace-names', 'where the target cannot hold a name, use the nearest that it can')
    .action((paths: string[], flags: TransferFlags, command: Command) => {
      const destination = paths.length > 1 ? paths.at(-1) : undefined;
      if (destination === undefined) command.error("error: missing required argument 'destination'");
      accept({ name, sources: paths.slice(0, -1), destination, flags });
    });
}

function addChangeCommands(program: Command, accept: Accept): void {
  const recursively = (command: Command) =>
    command
      .option('-r, --recursive', 'include folders and all that is in them')
      .addOption(new Option('-R').implies({ recursive: true }).hideHelp());
  recursively(addTransferCommand(program, accept, 'cp', 'copy, keeping times and modes'));
  addTransferCommand(program, accept, 'mv', 'move or rename');
  recursively(program.command('rm <locations...>'))
    .description('remove for good')
    .action((locations: string[], { recursive = false }: { recursive?: boolean }) =>
      accept({ name: 'rm', locations, recursive }),
    );
  program
    .command('mkdir <location>')
    .description('make a folder')
    .option('-p, --parents', 'make missing parents; an existing folder is no error')
    .action((location: string, { parents = false }: { parents?: boolean }) =>
      accept({ name: 'mkdir', location, parents }),
    );
  program
    .command('ln <target> <location>')
    .description('make a symbolic link')
    .requiredOption('-s, --symbolic', 'required: shared folders have no hard links')
    .action((target: string, location: string) => accept({ name: 'ln', target, location }));
  program
    .command('chmod')
    .description('change the mode that the host, or the option metadata, stores')
    .addArgument(new Argument('<mode>', 'such as 644 or u+x').argParser(readMode))
    .argument('<location>')
    .action((change: ModeChange, location: string) => accept({ name: 'chmod', change, location }));
}

interface MountFlags {
  all?: boolean;
  whileNeeded?: boolean;
}

function addMountCommand(program: Command, accept: Accept): void {
  program
    .command('mount [share] [directory]')
    .usage('<share> <directory> | --all')
    .description('mount a share for every program, until interrupted')
    .option('--all', 'mount each share whose switch is on, and follow the host and the settings')
    .option('--while-needed', 'with --all: end once no share is to be mounted and no window is open')
    .action((share: string | undefined, directory: string | undefined, flags: MountFlags, command: Command) => {
      const { all = false, whileNeeded = false } = flags;
      if (all && share !== undefined) command.error('error: --all takes no share: it mounts those in the settings');
      if (all) return accept({ name: 'mount-all', whileNeeded });
      if (whileNeeded) command.error('error: --while-needed goes only with --all');
      if (share === undefined || directory === undefined)
        command.error(`error: missing required argument '${share === undefined ? 'share' : 'directory'}'`);
      const point = absolutePath(directory, 'the mount point');
      accept({ name: 'mount', share: share.replace(/:\/?$/, ''), directory: point });
    });
}

function buildProgram(accept: Accept, output: OutputConfiguration): Command {
  const program = new Command('gangway')
    .description(pkg.description)
    .version(pkg.version)
    .usage('[options] [command]')
    .option('--host <host>', 'auto (the default), device[:PATH], unix:PATH or embedded')
    .option('--share <spec>', 'for the embedded host: NAME=DIR[,ro][,symlinks][,automount=POINT]', collect)
    .option('-o, --options <options>', "mount options, on top of each share's settings", collect)
    .helpCommand(true)
    .addHelpText('after', EPILOGUE)
    .showHelpAfterError('Run “gangway --help” for the usage.')
    .configureOutput(output)
    .exitOverride();
  program
    .command('open [location]')
    .description('open the window (the default)')
    .action((location: string | undefined) =>
      accept({ name: 'open', location: location === undefined ? undefined : readStartLocation(location) }),
    );
  addReadCommands(program, accept);
  addChangeCommands(program, accept);
  addMountCommand(program, accept);
  program
    .command('host')
    .description('serve the --share folders on a socket, as VirtualBox would')
    .requiredOption('--socket <path>', 'where to listen')
    .option('--fault <fault>', `misbehave, for testing: ${FAULT_SYNTAX}`, collect)
    .action(({ socket, fault: faults = [] }: { socket: string; fault?: string[] }) => {
      faults.forEach(parseFault);
      accept({ name: 'host', socket: requireUtf8(socket, 'the socket'), faults });
    });
  // Last, so that the commands do not inherit it.
  return program.allowExcessArguments().action(() => {
    const [word] = program.args;
    if (word === undefined) return accept({ name: 'open', location: undefined });
    const guess = nearest(
      word,
      program.commands.map((command) => command.name()),
    );
    program.error(`error: unknown command '${word}'${guess ? `\n(Did you mean ${guess}?)` : ''}`);
  });
}

/** Throws a CommanderError once it has printed help or a complaint, and an FsError for a bad host or mount option. */
export function parseArguments(argv: readonly string[], output: OutputConfiguration): Invocation {
  let request = { name: 'open', location: undefined } as Request;
  const program = buildProgram((accepted) => (request = accepted), output).parse(argv, { from: 'user' });
  const { host, share = [], options = [] } = program.opts<{ host?: string; share?: string[]; options?: string[] }>();
  const globals = { host, shares: share, options: options.join(',') };
  parseMountOptions(globals.options);
  // A host may serve a folder that is missing for now, as VirtualBox does.
  const chosen: HostChoice =
    request.name === 'host' ? { kind: 'embedded', shares: parseShares(share) } : chooseHost(globals);
  return { globals, host: chosen, request };
}

export interface WindowArguments {
  host: HostChoice;
  options: string;
  location: Location | undefined;
}

/** Undefined unless the words are sound and ask for the window. `runCli` deals with all others. */
export function parseWindowArguments(argv: readonly string[]): WindowArguments | undefined {
  const silent = () => undefined;
  try {
    const { globals, host, request } = parseArguments(argv, { writeOut: silent, writeErr: silent });
    if (request.name !== 'open') return undefined;
    return { host, options: globals.options, location: request.location };
  } catch {
    return undefined;
  }
}
