import { desktopContract } from '../../ipc/contract/desktop';
import type { handoutContract } from '../../ipc/contract/handout';
import { serve } from '../../ipc/server';
import { defineShellFeature } from '../feature';
import { FileClipboard } from '../file-clipboard';
import { dragFiles } from '../file-drag';
import { systemClipboard } from '../system-clipboard';

export default defineShellFeature({
  start({ window, worker }) {
    const handout = worker<typeof handoutContract>('handout');
    const clipboard = new FileClipboard(systemClipboard(), handout);
    let prepared: string[] = [];

    return [
      serve(desktopContract, {
        setClip: (request) => clipboard.set(request),
        clip: () => clipboard.read(),
        takeClip: () => clipboard.read({ take: true }),

        async prepareDrag(sources, signal) {
          // A copy that takes too long is cancelled when the button is let go.
          const { paths } = await handout.call('paths', { sources, onlyIfModest: false }, signal);
          return (prepared = paths);
        },
        startDrag() {
          const files = prepared;
          prepared = [];
          return dragFiles(window.webContents, files);
        },
      }),
    ];
  },
});
