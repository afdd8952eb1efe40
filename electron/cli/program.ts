// What stands before the commands: the program's name, its help, and the options that every command takes.
import { Command, type OutputConfiguration } from 'commander';
import pkg from '../../package.json';
import { parseMountOptions } from '../vboxsf/options/parse';
import { collect, type Globals } from './commands/definition';

export const LOCATIONS = 'A location is SHARE:/path or a local path (./a:b is local).';

export const EXAMPLES = [
  'gangway ls -l work:/src',
  'gangway cp -r work:/photos ~/Pictures',
  'gangway -o ro,umask=022 mount work ~/work',
];

const EPILOGUE = `
${LOCATIONS}
Exit status: 0 success, 1 a failed operation, 2 wrong usage or options.

Examples:
  ${EXAMPLES.join('\n  ')}`;

export const newProgram = (output: OutputConfiguration): Command =>
  new Command('gangway')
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

/** Of a program that has parsed its words. Throws an FsError for a bad mount option. */
export function globalsOf(program: Command): Globals {
  const { host, share = [], options = [] } = program.opts<{ host?: string; share?: string[]; options?: string[] }>();
  const globals = { host, shares: share, options: options.join(',') };
  parseMountOptions(globals.options);
  return globals;
}
