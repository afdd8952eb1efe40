import { octal } from '../../base/text';
import { PAGE_BYTES } from './catalog';
import { parseMountOptions } from './parse';
import type { MountOptions } from './types';

/** The shortest string that gives these options to any user: the owner, and whatever is not a default. */
export function printMountOptions(options: MountOptions): string {
  const defaults = parseMountOptions('');
  const changed = (field: keyof MountOptions, text: string) => (options[field] === defaults[field] ? [] : [text]);
  const { dcacheTtlMs, inodeTtlMs } = options;
  return [
    options.readOnly ? 'ro' : 'rw',
    `uid=${options.uid}`,
    `gid=${options.gid}`,
    ...(['dmode', 'fmode', 'dmask', 'fmask'] as const).flatMap((name) =>
      changed(name, `${name}=${octal(options[name] ?? 0)}`),
    ),
    ...(dcacheTtlMs === inodeTtlMs
      ? changed('inodeTtlMs', `ttl=${inodeTtlMs}`)
      : [...changed('dcacheTtlMs', `dcachettl=${dcacheTtlMs}`), ...changed('inodeTtlMs', `inodettl=${inodeTtlMs}`)]),
    ...changed('nls', `nls=${options.nls}`),
    ...changed('cache', `cache=${options.cache}`),
    ...changed('maxIoBytes', `maxiopages=${options.maxIoBytes / PAGE_BYTES}`),
    ...changed('dirBufferBytes', `dirbuf=${options.dirBufferBytes}`),
    ...changed('sync', 'sync'),
    ...changed('exec', 'noexec'),
    ...changed('followSymlinks', 'follow_symlinks'),
    ...changed('watch', 'nowatch'),
    ...changed('mfSymlinks', 'mfsymlinks'),
    ...changed('metadata', 'metadata'),
  ].join(',');
}
