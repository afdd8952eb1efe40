import { Log } from '../base/log';

export const log = new Log('main');
