import { setFlagsFromString } from 'node:v8';
import { keepCompiledCode } from '../../base/compiled-code';

/**
 * For a command that passes over many entries once. V8 must not conclude from the first, which the cache keeps, that
 * all will live long.
 *
 * Call it only once the command is under way: any flag spoils the compiled form of Node's own modules, and of ours.
 */
export function tuneHeapForOnePass(command: string, { growsSlowly }: { growsSlowly: boolean }): void {
  keepCompiledCode(command);
  setFlagsFromString('--no-allocation-site-pretenuring');
  if (growsSlowly) setFlagsFromString('--heap-growing-percent=20');
}
