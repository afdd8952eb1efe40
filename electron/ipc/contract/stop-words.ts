// The window and the command line put a safety stop in the same words.
export { describeStop } from '../../jobs/sync/stop-words';
