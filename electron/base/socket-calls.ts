// What passing descriptors over a Unix socket takes, for calls through libc. The layouts are those of 64-bit Linux.
import { i32, padding, size64, struct, u16, u64 } from './struct';

export const AF_UNIX = 1;
export const SOCK_STREAM = 1;
export const SOCK_CLOEXEC = 0x80000;
export const MSG_CMSG_CLOEXEC = 0x40000000;
export const POLLIN = 1;

export const POLL_FD = struct({ fd: i32, events: u16, happened: u16 });
export const IO_VECTOR = struct({ address: u64, lengthBytes: size64 });
export const MESSAGE = struct({
  name: padding(16),
  vectors: u64,
  vectorCount: size64,
  control: u64,
  controlBytes: size64,
  flags: padding(8),
});
