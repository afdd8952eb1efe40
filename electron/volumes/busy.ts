export { isBusy, retryBriefly } from '../base/retry';
