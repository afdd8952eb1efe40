// The page's filter compares names as the engine's search does.
export { fold } from '../../base/fold';
