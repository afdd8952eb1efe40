import type { HostState } from '../state/host-state';
import { linux } from './linux';
import { macos } from './macos';
import type { System } from './system';
import { Windows } from './windows/windows';

/** Returns a function, since the behaviour may change while the host runs. */
export function systemChooser(host: HostState): () => System {
  const systems = { linux: linux(host), macos: macos(host), windows: new Windows(host) };
  return () => (host.behaviour.windows ? systems.windows : host.behaviour.macos ? systems.macos : systems.linux);
}
