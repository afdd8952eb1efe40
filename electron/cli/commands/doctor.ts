import { jsonOption, type Definition } from './definition';

export const doctor: Definition = (program, accept) =>
  program
    .command('doctor')
    .description('find out why no share can be reached')
    .addOption(jsonOption())
    .option('--dismiss', 'forget the lost writes that it reports')
    .action(({ json = false, dismiss = false }: { json?: boolean; dismiss?: boolean }) =>
      accept({
        unlogged: true,
        onWorkspace: async (workspace, { host = 'auto' }) =>
          (await import('../reports/host-reports')).doctor(workspace, host !== 'auto', json, dismiss),
      }),
    );
