import type { Mounting } from '../app/mounting/mounting';
import type { Workspace } from '../app/workspace';
import type { UnfinishedSaves } from '../documents/saving/unfinished-saves';
import type { Contract } from './contract/core/define';
import type { Handout } from './handout';
import type { Notices } from './notices';
import { serve, type Handlers, type Service } from './server';

/** What the worker gives each file of `handlers/`. */
export interface Backend {
  workspace: Workspace;
  notices: Notices;
  saves: UnfinishedSaves;
  mounting: Mounting;
  handout: Handout;
  /** Runs at quit, before the workspace is flushed and closed. */
  beforeClose: (action: () => unknown) => void;
}

export type ServiceFactory = (backend: Backend) => Service;

/** The default export of a file in `handlers/`: one of these, or an array of them. */
export const defineHandlers =
  <C extends Contract>(contract: C, create: (backend: Backend) => Handlers<C>): ServiceFactory =>
  (backend) =>
    serve(contract, create(backend));
