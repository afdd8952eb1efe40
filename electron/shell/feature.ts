import type { BrowserWindow, Privileges } from 'electron';
import type { Client } from '../ipc/contract/core/client';
import type { Contract } from '../ipc/contract/core/define';
import type { Service } from '../ipc/server';

/** What the main thread gives each file of `features/`. */
export interface Shell {
  window: BrowserWindow;
  /** Reaches any contract that the worker serves. */
  worker: <C extends Contract>(name: C['name']) => Client<C>;
  /** Shows a failure that belongs to no request. */
  notify: (error: unknown) => void;
  /** Runs at quit, while the worker still answers. */
  beforeClose: (action: () => unknown) => void;
}

export interface Scheme {
  scheme: string;
  privileges: Privileges;
  /** What the page may load from it. */
  allowedAs: ('img-src' | 'media-src')[];
  handle: (request: Request, shell: Shell) => Response | Promise<Response>;
}

/** The part of a feature that needs Electron, and so the main thread. It must not touch the user's files itself. */
export interface ShellFeature {
  schemes?: Scheme[];
  /** Runs once, before the page loads. Gives the contracts that it serves to the page. */
  start?: (shell: Shell) => Service[];
}

export const defineShellFeature = (feature: ShellFeature): ShellFeature => feature;
