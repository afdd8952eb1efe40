// Loaded before a FUSE server. Answers each message of its parent with the requests read so far, by opcode.
const fs = require('node:fs');

const { readSync } = fs;
const counts = {};
let device;

fs.readSync = (fd, buffer, ...rest) => {
  const length = readSync(fd, buffer, ...rest);
  if (device === undefined && fs.readlinkSync(`/proc/self/fd/${fd}`) === '/dev/fuse') device = fd;
  if (fd === device) {
    const opcode = buffer.readUInt32LE(4 + (typeof rest[0] === 'number' ? rest[0] : 0));
    counts[opcode] = (counts[opcode] ?? 0) + 1;
  }
  return length;
};

process.on('message', () => process.send(counts));
process.channel.unref();
