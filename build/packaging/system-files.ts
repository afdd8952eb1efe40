// What the deb puts where the system looks for it, whichever tool makes the deb: the manual and the shells' completion.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { bash } from '../../electron/cli/completion/bash';
import { zsh } from '../../electron/cli/completion/zsh';
import { PROJECT } from '../paths';
import { run } from '../run';
import { manualPage } from './manual-page';

const DOCS = '/usr/share/doc/gangway';

/** Writes them below `root`, and gives their paths on the system. */
export function writeSystemFiles(root: string, version: string): string[] {
  const pages = readdirSync(join(PROJECT, 'docs')).filter((name) => name.endsWith('.md'));
  const files: Record<string, string | Buffer> = {
    '/usr/share/man/man1/gangway.1.gz': gzipSync(manualPage(version, DOCS), { level: 9 }),
    '/usr/share/bash-completion/completions/gangway': bash.script,
    '/usr/share/zsh/vendor-completions/_gangway': zsh.script,
    ...Object.fromEntries(pages.map((name) => [join(DOCS, name), readFileSync(join(PROJECT, 'docs', name))])),
  };
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
  run('chmod', ['-R', 'go-w,a+rX', join(root, 'usr')]);
  return Object.keys(files);
}
