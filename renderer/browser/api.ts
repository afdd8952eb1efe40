import type { browsingContract } from '../../electron/ipc/contract/browsing';
import { connect } from '../core/ipc';

export const browsing = connect<typeof browsingContract>('browsing');
