import { widenThreadPool } from '../base/thread-pool';
import { endProcess } from './process/interruption';
import { runCli } from './run';

widenThreadPool();

// In the packages this runs on Electron's Node, whose fs would take a user's .asar file for a folder.
if (process.env.ELECTRON_RUN_AS_NODE) process.noAsar = true;

void runCli(process.argv.slice(2)).then(endProcess);
