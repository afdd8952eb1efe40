import type { compareContract } from '../../electron/ipc/contract/compare';
import { connect } from '../core/ipc';

export const comparing = connect<typeof compareContract>('compare');
