// Settings of V8's heap. Make them only once a command is under way: any flag spoils the compiled form of Node's own
// modules, and of ours.
import { setFlagsFromString } from 'node:v8';
import { keepCompiledCode } from '../../base/compiled-code';

function setFlag(command: string, flag: string): void {
  keepCompiledCode(command);
  setFlagsFromString(flag);
}

/** Left alone, V8 lets its heap grow to four times what is in use. */
export const limitHeapGrowth = (command: string, percent: number): void =>
  setFlag(command, `--heap-growing-percent=${percent}`);

/** Or V8 concludes from the first entries, which the cache keeps, that all will live long. */
export const expectShortLives = (command: string): void => setFlag(command, '--no-allocation-site-pretenuring');
