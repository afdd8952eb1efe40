import type { desktopContract } from '../../electron/ipc/contract/desktop';
import type { Location } from '../../electron/ipc/contract/location';
import { connect } from '../core/ipc';
import type { Toast } from '../core/toasts';
import { download } from '../transfers/actions';

export const desktopApi = connect<typeof desktopContract>('desktop');

/** For what could not be staged for other programs. */
export const downloadAction = (sources: Location[]): Toast['action'] => ({
  label: 'Download',
  run: () => download(sources),
});
