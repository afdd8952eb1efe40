import type { desktopContract } from '../../electron/ipc/contract/desktop';
import type { handoutContract } from '../../electron/ipc/contract/handout';
import { connect } from '../core/ipc';

export const desktopApi = connect<typeof desktopContract>('desktop');
export const handoutApi = connect<typeof handoutContract>('handout');
