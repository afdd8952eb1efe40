import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startDetached } from '../../../electron/base/detached';
import { native } from '../../../electron/base/libc';

/** As Chromium opens them: without O_CLOEXEC. */
function leaveOpenAcrossExec(path) {
  const fd = native().libc.func('int open(const char *, int)')(path, 0);
  onTestFinished(() => fs.closeSync(fd));
}

test('a detached process inherits no descriptor, not even one opened at the last moment', async () => {
  const folder = fs.mkdtempSync(join(tmpdir(), 'gangway-detached-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  const [held, report] = [join(folder, 'held'), join(folder, 'report')];
  fs.writeFileSync(held, '');
  for (let count = 0; count < 12; count++) leaveOpenAcrossExec(held);
  const env = {
    get PATH() {
      leaveOpenAcrossExec(held);
      return process.env.PATH;
    },
  };

  const child = startDetached(['sh', '-c', 'readlink /proc/$$/fd/* > "$0"', report], env);
  child.ref();
  await once(child, 'exit');

  const targets = fs.readFileSync(report, 'utf8').split('\n');
  expect(targets).toContain('/dev/null');
  expect(targets).not.toContain(held);
});
