import { Argument } from 'commander';
import type { ShellName } from '../completion/complete';
import type { Definition } from './definition';

const shellArgument = () => new Argument('<shell>').choices(['bash', 'zsh'] satisfies ShellName[]);

export const completion: Definition = (program, accept) => {
  program
    .command('completion')
    .description('print the script that completes commands and share paths in bash or zsh')
    .addArgument(shellArgument())
    .action((shell: ShellName) =>
      accept({ unlogged: true, run: async () => (await import('../completion/complete')).printScript(shell) }),
    );
  // What those scripts run.
  program
    .command('complete', { hidden: true })
    .addArgument(shellArgument())
    .argument('<question...>')
    .action((shell: ShellName, question: string[]) =>
      accept({
        unlogged: true,
        run: async () => (await import('../completion/complete')).complete(program, shell, question),
      }),
    );
};
