import type { renamingContract } from '../../../electron/ipc/contract/renaming';
import { connect } from '../../core/ipc';

export const renaming = connect<typeof renamingContract>('renaming');
