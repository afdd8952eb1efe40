import { desktopContract } from '../../ipc/contract/desktop';
import type { stagingContract } from '../../ipc/contract/staging';
import { serve } from '../../ipc/server';
import { systemClipboard } from '../compatibility';
import { dragIcon } from '../drag-icon';
import { defineShellFeature } from '../feature';
import { FileClipboard } from '../file-clipboard';
import { inUtf8Locale } from '../utf8-locale';

export default defineShellFeature({
  start({ window, worker }) {
    const staging = worker<typeof stagingContract>('staging');
    const clipboard = new FileClipboard(systemClipboard(), staging, process.env.XDG_CURRENT_DESKTOP ?? '');
    let prepared: string[] = [];

    return [
      serve(desktopContract, {
        setClip: ({ operation, sources }) => clipboard.set(operation, sources),
        clip: () => clipboard.read(),
        takeClip: () => clipboard.read({ take: true }),

        async prepareDrag(sources, signal) {
          const { paths, batch } = await staging.call('offer', sources);
          if (batch !== undefined) await staging.call('fill', { batch }, signal);
          return (prepared = paths);
        },
        startDrag() {
          const files = prepared;
          prepared = [];
          const [file] = files;
          if (file !== undefined) inUtf8Locale(() => window.webContents.startDrag({ file, files, icon: dragIcon() }));
        },
      }),
    ];
  },
});
