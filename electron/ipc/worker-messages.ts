import type { WorkspaceSetup } from '../app/workspace';
import type { Explanation } from '../base/explain';
import type { Contract } from './contract/core/define';
import type { Reply, Request } from './contract/core/wire';

export type WorkerSetup = Pick<WorkspaceSetup, 'host' | 'options'>;

type Asker = Contract['audience'];

export type ToWorker =
  | { type: 'request'; from: Asker; request: Request }
  | { type: 'page-gone' }
  | { type: 'notice'; notice: Explanation }
  | { type: 'close' };

export type FromWorker = { type: 'reply'; to: Asker; reply: Reply } | { type: 'closed'; failures: Explanation[] };
