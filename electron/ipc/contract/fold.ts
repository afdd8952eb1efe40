// The page filters and sorts names as the engine does.
export { fold, sortKey } from '../../base/fold';
