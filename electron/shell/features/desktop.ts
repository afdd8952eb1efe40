import { desktopContract } from '../../ipc/contract/desktop';
import type { handoutContract } from '../../ipc/contract/handout';
import { serve } from '../../ipc/server';
import { dragIcon } from '../drag-icon';
import { whileOffering } from '../electron25/wayland';
import { defineShellFeature } from '../feature';
import { FileClipboard } from '../file-clipboard';
import { systemClipboard } from '../system-clipboard';
import { inUtf8Locale } from '../utf8-locale';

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
          const [file] = files;
          if (file === undefined) return;
          whileOffering(files, () =>
            inUtf8Locale(() => window.webContents.startDrag({ file, files, icon: dragIcon() })),
          );
        },
      }),
    ];
  },
});
