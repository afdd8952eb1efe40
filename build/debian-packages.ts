import { spawnSync } from 'node:child_process';
import { run, SetupError } from './run';

/** The libraries that Electron links to, and a font. GTK brings the rest. */
export const WINDOW_PACKAGES = ['libgtk-3-0', 'libnss3', 'libasound2', 'libgbm1', 'libdrm2', 'fonts-dejavu-core'];

export const TEST_PACKAGES = [
  ...WINDOW_PACKAGES,
  // The window, and real drags to and from a desktop's file manager
  ...['xvfb', 'xauth', 'openbox', 'thunar', 'xdotool', 'xclip', 'dbus-x11', 'fonts-noto-color-emoji'],
  // What the desktop says of types, applications and thumbnails
  ...['libglib2.0-bin', 'shared-mime-info'],
  // The VM with Linux's own drivers
  ...['qemu-system-x86', 'busybox-static', 'xz-utils'],
  // The mount, and the programs that are run on it
  ...['fuse3', 'git', 'sqlite3', 'rsync', 'fio', 'gcc', 'libc6-dev'],
  ...['python3-venv', 'openssh-client', 'inotify-tools'],
  // Completion, and the manual page
  ...['zsh', 'bash-completion', 'man-db'],
  // The packages, and exported fstab lines
  ...['desktop-file-utils', 'systemd'],
];

/** For `npm run test:desktop`, which is no part of `npm test`. */
export const DESKTOP_TEST_PACKAGES = [
  ...WINDOW_PACKAGES,
  ...['xvfb', 'xauth', 'openbox', 'xdotool', 'xclip', 'dbus-x11', 'imagemagick', 'fuse3'],
  ...['nautilus', 'dolphin', 'mousepad'],
  ...['weston', 'xwayland', 'qtwayland5', 'wl-clipboard'],
];

/** What is installed, under its own name or one it provides (`libasound2t64` provides `libasound2`). */
function installedPackages(): Set<string> | undefined {
  const { status, stdout } = spawnSync('dpkg-query', ['-W', '-f', '${db:Status-Status} ${Package}, ${Provides}\n'], {
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (status !== 0) return undefined;
  const lines = stdout.split('\n').filter((line) => line.startsWith('installed '));
  return new Set(lines.flatMap((line) => line.replaceAll(/\(.*?\)/g, '').split(/[ ,]+/)));
}

/** Installs what is missing when root, and otherwise says how to. It leaves a system without dpkg to its owner. */
export function ensurePackages(needed: string[]): void {
  const installed = installedPackages();
  const missing = needed.filter((name) => installed && !installed.has(name));
  if (missing.length === 0) return;
  if (process.getuid?.() !== 0) {
    throw new SetupError(
      `Some Debian packages are missing. Install them, then try again:\n\n  sudo apt install ${missing.join(' ')}\n`,
    );
  }
  console.error(`Installing Debian packages: ${missing.join(' ')}`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  const patiently = ['-qq', '-o', 'DPkg::Lock::Timeout=300', '-o', 'Acquire::Retries=3'];
  // One unreachable source fails the update, though the packages may well come from another.
  spawnSync('apt-get', [...patiently, 'update'], { env, stdio: ['ignore', 2, 2] });
  run('apt-get', [...patiently, 'install', '--yes', '--no-install-recommends', ...missing], { env });
}
