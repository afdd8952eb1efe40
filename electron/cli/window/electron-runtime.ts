import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';

export interface Runtime {
  executable: string;
  /** What must come before Gangway's own words. */
  words: string[];
  isFallback: boolean;
}

export const FALLBACK_WARNING =
  'Using the fallback runtime, Electron 25.1.1, because the official one could not be downloaded. ' +
  'It is old and comes through a third party: use it for development only.';

/** Where the set-up puts the fallback runtime of a checkout. It runs the checkout that it lies in. */
export const fallbackFolder = (project: string): string => join(project, '.cache', 'electron');

function officialExecutable(project: string): string | undefined {
  try {
    // Loading the package itself would start a download.
    const manifest = createRequire(join(project, 'package.json')).resolve('electron/package.json');
    return join(dirname(manifest), 'dist', 'electron');
  } catch {
    return undefined;
  }
}

/** The Electron that runs the app in `project`, if one is installed. */
export function findRuntime(project: string): Runtime | undefined {
  // Chromium refuses to start its sandbox as root.
  const switches = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const official = officialExecutable(project);
  if (official && existsSync(official)) {
    return { executable: official, words: [...switches, project], isFallback: false };
  }
  const fallback = join(fallbackFolder(project), 'electron');
  return existsSync(fallback) ? { executable: fallback, words: switches, isFallback: true } : undefined;
}

/**
 * Left to itself, Electron 25 looks only for an X server. Weston, which often has no name as a desktop, lets no files
 * pass between its Xwayland and its own clients. build/linux/gangway decides alike.
 */
export function displaySwitches(env: NodeJS.ProcessEnv): string[] {
  const { DISPLAY, WAYLAND_DISPLAY, XDG_RUNTIME_DIR = '/', XDG_CURRENT_DESKTOP = '' } = env;
  if (!WAYLAND_DISPLAY) return [];
  const isWeston =
    ['', 'weston'].includes(XDG_CURRENT_DESKTOP) && existsSync(resolve(XDG_RUNTIME_DIR, WAYLAND_DISPLAY));
  return !DISPLAY || isWeston ? ['--ozone-platform=wayland'] : [];
}

export const hasDisplay = (): boolean => Boolean(process.env.DISPLAY) || Boolean(process.env.WAYLAND_DISPLAY);
