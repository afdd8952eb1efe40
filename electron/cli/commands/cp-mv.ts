import { Option, type Command } from 'commander';
import type { TransferFlags } from '../files/transfer';
import { recursively, type Definition, type Task } from './definition';
import { excludeOption } from './exclude-option';

const POLICIES = ['fail', 'skip', 'overwrite', 'rename', 'newer'];

const transferring = (command: Command, kind: 'copy' | 'move', accept: (task: Task) => void): Command =>
  command
    .argument('<paths...>')
    .usage('[options] <source>... <destination>')
    .addOption(new Option('--on-conflict <policy>', 'when a name is taken').choices(POLICIES).default('fail'))
    .option('--verify', 'read each copy back and compare it')
    .option('--replace-names', 'where the target cannot hold a name, use the nearest that it can')
    .action((paths: string[], flags: TransferFlags) => {
      const destination = paths.length > 1 ? paths.at(-1) : undefined;
      if (destination === undefined) return command.error("error: missing required argument 'destination'");
      const operands = { sources: paths.slice(0, -1), destination };
      accept({
        touchesFiles: true,
        passesOver: 'trees',
        onWorkspace: async (workspace) =>
          (await import('../files/transfer')).transfer(workspace, kind, operands, flags),
      });
    });

export const cp: Definition = (program, accept) =>
  recursively(transferring(program.command('cp'), 'copy', accept))
    .addOption(excludeOption())
    .description('copy, keeping times and modes');

export const mv: Definition = (program, accept) =>
  transferring(program.command('mv'), 'move', accept).description('move or rename');
