import { openTerminal } from '../../app/terminal';
import { desktopEnvironment } from '../../documents/applications/launch';
import { normalizePath } from '../../volumes/location';
import { defineHandlers } from '../backend';
import { handoutContract } from '../contract/handout';

export default defineHandlers(handoutContract, ({ handout, mounting }) => ({
  warm: (share) => mounting.warm(share),
  paths: ({ sources, onlyIfModest }, signal) => handout.entries(sources, { signal, onlyIfModest }),
  locate: (paths) => handout.locate(paths.map(normalizePath)),
  async openTerminal({ folder, onlyIfModest }, signal) {
    const { path, isCopy } = await handout.target(folder, { signal, onlyIfModest });
    await openTerminal(path, desktopEnvironment());
    return { isCopy };
  },
}));
