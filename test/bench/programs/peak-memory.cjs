// Loaded before a measured program. The peak that getrusage gives would count the parent's memory at the fork too.
const fs = require('node:fs');

process.on('exit', () => {
  const [, peakKiB] = /VmHWM:\s*(\d+)/.exec(fs.readFileSync('/proc/self/status', 'latin1'));
  fs.writeSync(3, String(peakKiB * 1024));
});
