import { runCli } from './run';

void runCli(process.argv.slice(2)).then((status) => process.exit(status));
