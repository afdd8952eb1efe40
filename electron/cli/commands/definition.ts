// What a command is. Its definition turns words into a task, and does nothing else. The help, the completion and the
// manual page are all read from the definitions. A task imports its work only when it runs, so that a command loads
// only the layers it needs.
import { Option, type Command } from 'commander';
import type { HostChoice } from '../../app/host-choice';
import type { Workspace } from '../../app/workspace';
import type { Ending } from '../process/exit-status';

/** The options that every command takes, as they were written. */
export interface Globals {
  host: string | undefined;
  shares: string[];
  options: string;
}

interface Manner {
  /** It runs until a signal comes, which is its ordinary way to end. */
  serves?: boolean;
  /** It writes nothing to the log. */
  unlogged?: boolean;
}

/** Works on shares. The workspace is closed in order, however the task ends. */
export interface WorkspaceTask extends Manner {
  /** It reads or changes what a running mount may be holding, so the two must tell each other. */
  touchesFiles?: boolean;
  /** It passes once over one folder, or over whole trees, and gains nothing from remembering the entries. */
  passesOver?: 'folder' | 'trees';
  /** Gives the exit status. */
  onWorkspace(workspace: Workspace, globals: Globals): Promise<number>;
}

/** Opens no share itself. */
export interface PlainTask extends Manner {
  /** Where the rule is not that of `--host`. Throws an FsError for words that name no host. */
  chooseHost?(globals: Globals): HostChoice;
  run(globals: Globals): Promise<Ending>;
}

export type Task = WorkspaceTask | PlainTask;

/** Adds one command to `program`. Its action calls `accept`, or refuses the words with `command.error`. */
export type Definition = (program: Command, accept: (task: Task) => void) => void;

/** The parser of an option that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const jsonOption = (): Option => new Option('--json', 'print JSON');

export const recursively = (command: Command): Command =>
  command
    .option('-r, --recursive', 'include folders and all that is in them')
    .addOption(new Option('-R').implies({ recursive: true }).hideHelp());
