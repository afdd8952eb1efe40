// A real bash or zsh on a terminal, with Gangway's completion. Tab runs the built command line. Enter only notes the
// words that the shell gives to `gangway`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { quoteForShell } from '../../electron/base/text';
import { builtCli } from './cli';
import { temporaryFolder } from './host';

const PATIENTLY = { timeout: 60_000, interval: 5 };
const PROMPT = 'ready>';

const SHELLS = {
  bash: { command: 'bash --noprofile --rcfile ~/.zshrc -i', setUp: 'source <(gangway completion bash)' },
  zsh: { command: 'zsh -d -i', setUp: 'autoload -U compinit; compinit -u -D; source <(gangway completion zsh)' },
};

export interface TypingSetup {
  cwd: string;
  env?: NodeJS.ProcessEnv;
  /** Instead of the lines that the manual gives. */
  setUp?: string;
  /** Instead of the built command line. */
  program?: string;
}

/** Call it inside a test. */
export async function typingIn(shell: keyof typeof SHELLS, { cwd, env, setUp, program }: TypingSetup) {
  const real = (program ? [program] : [process.execPath, await builtCli()]).map(quoteForShell).join(' ');
  const home = temporaryFolder({
    '.zshrc': `PS1='${PROMPT}'\n${setUp ?? SHELLS[shell].setUp}\n`,
    'bin/gangway': `#!/bin/sh\ncase $1 in complet*) exec ${real} "$@" ;; esac\nprintf '%s\\0' "$@" >~/part; mv ~/part ~/words\n`,
  });
  fs.chmodSync(join(home, 'bin/gangway'), 0o755);
  const child = spawn('script', ['-qec', `stty cols 200 rows 50; exec ${SHELLS[shell].command}`, '/dev/null'], {
    cwd,
    env: {
      ...{ PATH: `${home}/bin:/usr/bin:/bin`, HOME: home, LANG: 'C.UTF-8', TERM: 'xterm', INPUTRC: '/dev/null' },
      HISTFILE: '/dev/null',
      // A loaded machine must not pass for a host that is away.
      GANGWAY_COMPLETION_MS: '60000',
      ...env,
    },
  });
  const ended = once(child, 'close');
  onTestFinished(async () => void (child.kill('SIGKILL'), await ended));
  let screen = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (screen += text));
  await expect.poll(() => screen, PATIENTLY).toContain(PROMPT);

  /** Types the keys, waits until the screen matches `shown`, and presses Enter. */
  async function type(keys: string, shown?: RegExp): Promise<{ words: string[]; screen: string }> {
    fs.rmSync(join(home, 'words'), { force: true });
    screen = '';
    child.stdin.write(keys);
    if (shown) await expect.poll(() => screen, PATIENTLY).toMatch(shown);
    child.stdin.write('\r');
    const isDone = () => fs.existsSync(join(home, 'words')) && screen.includes(PROMPT, screen.lastIndexOf('\n'));
    await expect.poll(() => isDone() || screen, PATIENTLY).toBe(true);
    return { words: fs.readFileSync(join(home, 'words'), 'utf8').split('\0').slice(0, -1), screen };
  }

  return { home, type };
}
