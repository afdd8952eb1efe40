import { execFileSync } from 'node:child_process';
import { chmodSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseModeChange } from '../../../electron/cli/files/mode-change';
import { temporaryFolder } from '../../support/host';

test('a mode means what it means to chmod(1)', () => {
  const top = temporaryFolder({ file: '', folder: null });
  const clause = fc.stringMatching(/^[ugoa]{0,2}([-+=]([ugo]|[rwxXst]{0,3})){1,2}$/);
  const mode = fc.oneof(
    fc.array(clause, { minLength: 1, maxLength: 2 }).map((clauses) => clauses.join(',')),
    fc.stringMatching(/^[-+=]?0?[0-7]{1,4}$/),
  );
  fc.assert(
    fc.property(mode, fc.nat(0o7777), fc.boolean(), (text, before, isFolder) => {
      const path = join(top, isFolder ? 'folder' : 'file');
      chmodSync(path, before);
      execFileSync('sh', ['-c', 'umask 027; chmod -- "$1" "$2" || true', 'sh', text, path], { stdio: 'ignore' });
      expect(parseModeChange(text, 0o027)(before, isFolder)).toBe(statSync(path).mode & 0o7777);
    }),
  );
});

test.each(['', '8', '17777', 'u', 'u+q', 'u+x,', 'u=gx', 'u+644', '+8'])('%j is no mode', (text) => {
  expect(parseModeChange(text, 0)).toBeUndefined();
});
