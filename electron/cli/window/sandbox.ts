// Chromium's sandbox needs user namespaces or a helper that is setuid root. With neither, as on stock Ubuntu 24.04,
// Chromium aborts. This finds that out before the window starts, and never answers it by turning the sandbox off.
import { spawnSync } from 'node:child_process';
import { constants, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { isatty } from 'node:tty';
import { realPath } from '../../base/exact-paths';
import { readMountTable } from '../../base/mount-table';
import { isWithin } from '../../base/paths';
import { quoteForShell } from '../../base/text';

const S_ISUID = 0o4000;
const APPARMOR_SETTING = 'kernel.apparmor_restrict_unprivileged_userns';

/** The kernel's settings that can forbid user namespaces. */
const SETTINGS = [
  { name: APPARMOR_SETTING, forbids: '1', allows: '0' },
  { name: 'kernel.unprivileged_userns_clone', forbids: '0', allows: '1' },
  { name: 'user.max_user_namespaces', forbids: '0', allows: '10000' },
];

interface Remedy {
  effect: string;
  /** What follows `sudo`. */
  words: string[];
}

function readProc(path: string): string {
  try {
    return readFileSync(join('/proc', path), 'utf8').trim();
  } catch {
    return '';
  }
}

const forbiddingSetting = () =>
  SETTINGS.find(({ name, forbids }) => readProc(`sys/${name.replace('.', '/')}`) === forbids);

/** Ubuntu exempts a program that has a profile, or that inherits one from an editor's terminal. */
function hasAppArmorProfile(executable: string): boolean {
  const script = "require('fs').readFileSync('/proc/self/attr/current', 'utf8')";
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' };
  const { status, stdout } = spawnSync(executable, ['-p', script], { env, encoding: 'utf8' });
  return status === 0 && /\((unconfined|complain|enforce)\)/.test(stdout);
}

function mayUseNamespaces(executable: string): boolean {
  // Trying would mislead here: `unshare` may have a profile that Electron lacks, or the other way round.
  if (forbiddingSetting()?.name === APPARMOR_SETTING) return hasAppArmorProfile(executable);
  const { status, error } = spawnSync('unshare', ['--user', '--map-root-user', 'true'], { stdio: 'ignore' });
  return error ? forbiddingSetting() === undefined : status === 0;
}

async function honoursSetuid(path: string): Promise<boolean> {
  if (/^NoNewPrivs:\s1/m.test(readProc('self/status'))) return false;
  const mount = (await readMountTable()).findLast(({ point }) => isWithin(point, path));
  return !mount?.options.includes('nosuid');
}

/** Undefined if the sandbox can start. */
async function findObstacle(executable: string): Promise<{ remedy: Remedy | undefined } | undefined> {
  const helper = join(dirname(await realPath(executable, 'Electron')), 'chrome-sandbox');
  const stats = statSync(helper, { throwIfNoEntry: false });
  const canHelp = stats !== undefined && (await honoursSetuid(helper));
  const isSetUp = stats?.uid === 0 && stats.mode & S_ISUID && stats.mode & constants.S_IXOTH;
  if ((canHelp && isSetUp) || mayUseNamespaces(executable)) return undefined;
  if (canHelp) {
    const words = ['sh', '-c', 'chown root: "$0" && chmod 4755 "$0"', helper];
    return { remedy: { effect: "gives Chromium's own sandbox helper the rights that it needs", words } };
  }
  const setting = forbiddingSetting();
  const effect = "allows them to every program until the next boot, because Chromium's helper cannot be setuid here";
  return { remedy: setting && { effect, words: ['sysctl', '-w', `${setting.name}=${setting.allows}`] } };
}

async function agrees(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const left = new Promise<string>((resolve) => terminal.once('close', () => resolve('')));
  const answer = await Promise.race([terminal.question(`${question} [y/N] `).catch(() => ''), left]);
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}

/** Whether the window can start. If not, the user has been told why, and on a terminal was offered the remedy. */
export async function ensureSandbox(executable: string): Promise<boolean> {
  if (process.getuid?.() === 0 || process.env.ELECTRON_DISABLE_SANDBOX) return true;
  const obstacle = await findObstacle(executable);
  if (!obstacle) return true;
  console.error(
    "The window cannot start yet: this system forbids the user namespaces that Chromium's sandbox needs.\n" +
      'The other commands work without it.',
  );
  const { remedy } = obstacle;
  if (!remedy) {
    console.error(
      "Chromium's helper cannot be setuid here either. Only ELECTRON_DISABLE_SANDBOX=1 starts it, unsafely.",
    );
    return false;
  }
  console.error(`This command ${remedy.effect}:\n\n  ${['sudo', ...remedy.words].map(quoteForShell).join(' ')}\n`);
  if (!isatty(0) || !isatty(2) || !(await agrees('Run it now?'))) return false;
  const { status, error } = spawnSync('sudo', remedy.words, { stdio: 'inherit' });
  if (status === 0 && !(await findObstacle(executable))) return true;
  console.error(error ? 'There is no sudo here. Run the rest of the command as root.' : 'That did not work.');
  return false;
}
