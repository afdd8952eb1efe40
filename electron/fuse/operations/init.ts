// Agreeing on the protocol.
//
// Not asked for, on purpose: locks, which the kernel then keeps itself, for all programs of the guest; and the
// kernel's writeback cache, under which it would believe its own sizes and times over the host's.
import { u32 } from '../../base/struct';
import { failure } from '../../vboxsf/names';
import { INIT_FLAG, INIT_FLAG2, INIT_IN, INIT_OUT, MAX_IO_BYTES, PAGE_BYTES, VERSION } from '../protocol';
import type { Handlers } from '../request';
import type { Context } from './context';

const WANTED = Object.values(INIT_FLAG).reduce<number>((all, flag) => all | flag, 0);
const MAX_BACKGROUND_REQUESTS = 32;

export const initOperation = ({ nodes, notices }: Context): Handlers => ({
  INIT(request) {
    const { major, minor, maxReadaheadBytes, flags } = request.take(INIT_IN);
    if (major !== VERSION.major || minor < VERSION.oldestMinor) throw failure('EPROTO');
    const offered2 = flags & INIT_FLAG.INIT_EXT ? request.take(u32) : 0;
    const flags2 = offered2 & INIT_FLAG2.DIRECT_IO_ALLOW_MMAP;
    // Before Linux 6.6, direct I/O rules out shared mappings.
    nodes.lacksDirectIo = flags2 === 0;
    notices.canExpireNames = (offered2 & INIT_FLAG2.HAS_EXPIRE_ONLY) !== 0;
    return [
      INIT_OUT.encode({
        major,
        minor: Math.min(minor, VERSION.minor),
        maxReadaheadBytes,
        flags: flags & WANTED,
        flags2,
        maxBackground: MAX_BACKGROUND_REQUESTS,
        congestionThreshold: MAX_BACKGROUND_REQUESTS,
        maxWriteBytes: MAX_IO_BYTES,
        maxPages: MAX_IO_BYTES / PAGE_BYTES,
        timeGranularityNs: 1,
      }),
    ];
  },
});
