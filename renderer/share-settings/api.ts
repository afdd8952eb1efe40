import type { shareSettingsContract } from '../../electron/ipc/contract/share-settings';
import { connect } from '../core/ipc';

export const settingsApi = connect<typeof shareSettingsContract>('shareSettings');
