import type { transfersContract } from '../../electron/ipc/contract/transfers';
import { connect } from '../core/ipc';

export const transfersApi = connect<typeof transfersContract>('transfers');
