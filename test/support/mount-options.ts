import fc from 'fast-check';
import { CHARSETS } from '../../electron/vboxsf/options/charsets';

const option = (names, value) => fc.tuple(fc.constantFrom(...names), value).map((pair) => pair.join('='));
const octal = (max) => fc.nat(max).map((bits) => bits.toString(8));

/** Option strings that must be accepted. */
export const soundOptions = fc
  .array(
    fc.oneof(
      option(['uid', 'gid', 'ttl', 'dcachettl', 'inodettl'], fc.nat(0xffff_fffe)),
      option(['dmode', 'fmode'], octal(0o777)),
      option(['dmask', 'fmask', 'umask'], octal(0o7777)),
      option(['iocharset'], fc.constantFrom(...CHARSETS)),
      option(['cache'], fc.constantFrom('none', 'strict', 'read', 'readwrite')),
      option(['maxiopages'], fc.integer({ min: 1, max: 4096 })),
      option(['dirbuf'], fc.integer({ min: 4096, max: 1 << 24 })),
      fc.constantFrom('ro', 'rw', 'sync', 'exec', 'noexec', 'follow_symlinks', 'defaults', 'nofail', 'tag=x'),
    ),
  )
  .map((options) => options.join(','));
