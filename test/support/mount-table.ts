import fs from 'node:fs';

/** The line of /proc/mounts for a mount point. */
export const mountLine = (point: string) =>
  fs
    .readFileSync('/proc/self/mounts', 'utf8')
    .split('\n')
    .find((line) => line.split(' ')[1] === point.replaceAll(' ', '\\040'));
