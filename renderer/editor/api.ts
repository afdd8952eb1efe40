import type { editorContract } from '../../electron/ipc/contract/editor';
import { connect } from '../core/ipc';

export const documents = connect<typeof editorContract>('editor');
