import { jsonOption, type Definition } from './definition';

export const shares: Definition = (program, accept) =>
  program
    .command('shares')
    .description("list the host's shares")
    .addOption(jsonOption())
    .action(({ json = false }: { json?: boolean }) =>
      accept({ onWorkspace: async (workspace) => (await import('../reports/host-reports')).shares(workspace, json) }),
    );
