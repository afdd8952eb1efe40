import type { propertiesContract } from '../../electron/ipc/contract/properties';
import { connect } from '../core/ipc';

export const properties = connect<typeof propertiesContract>('properties');
