import { app, clipboard, type BrowserWindow } from 'electron';
import { chooseHost } from '../app/host-choice';
import type { WindowArguments } from '../cli/window/window-arguments';
import { windowContract, type Invitation } from '../ipc/contract/window';
import { serve, type Service } from '../ipc/server';

/** A bare `gangway` only asks for the window, whatever host that shows. */
function wantsOtherHost(running: WindowArguments, second: WindowArguments): boolean {
  const setupOf = ({ host, options }: Omit<WindowArguments, 'location'>): string => JSON.stringify([host, options]);
  const bare = { host: chooseHost({ shares: [] }), options: '' };
  return ![running, bare].map(setupOf).includes(setupOf(second));
}

export function windowService(window: BrowserWindow, launch: WindowArguments): Service {
  let startLocation = launch.location;
  let invite: ((invitation: Invitation) => void) | undefined;
  let askPage: (() => void) | undefined;
  let responsive = true;

  app.on('second-instance', (_event, _argv, _folder, data) => {
    const second = JSON.parse((data as { launch: string }).launch) as WindowArguments;
    if (window.isMinimized()) window.restore();
    window.focus();
    if (invite) invite({ location: second.location, otherHost: wantsOtherHost(launch, second) });
    else startLocation = second.location ?? startLocation;
  });

  window.on('unresponsive', () => (responsive = false));
  window.on('responsive', () => (responsive = true));
  window.on('close', (event) => {
    event.preventDefault();
    if (askPage && responsive) askPage();
    else app.quit();
  });

  return serve(windowContract, {
    about: () => ({ version: app.getVersion(), electron: process.versions.electron }),
    takeStartLocation() {
      const location = startLocation;
      startLocation = undefined;
      return location;
    },
    invited(_, emit) {
      invite = emit;
      // It came after the page had taken its start location.
      if (startLocation) emit({ location: startLocation, otherHost: false });
      startLocation = undefined;
      return () => (invite = undefined);
    },
    closeRequested(_, emit) {
      askPage = emit;
      return () => (askPage = undefined);
    },
    quit: () => app.quit(),
    visible(_, emit) {
      const [shown, hidden] = [() => emit(true), () => emit(false)];
      window.on('show', shown).on('restore', shown).on('hide', hidden).on('minimize', hidden);
      return () => window.off('show', shown).off('restore', shown).off('hide', hidden).off('minimize', hidden);
    },
    copyText: (text) => clipboard.writeText(text),
  });
}
