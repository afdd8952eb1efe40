// The tests' virtual machine, with Linux's own vboxguest and vboxsf, in front of the benchmark's host.
import { quoteForShell } from '../../electron/base/text';
import { openSocket } from '../../electron/hgcm/socket';
import { bootGuest, type GuestSetup } from '../vm/rig/guest';
import type { Bench } from './bench';
import type { CallCounter } from './call-counter';
import type { ScratchShare } from './share';

export async function countedGuest(bench: Bench, share: ScratchShare, counter: CallCounter, setup: GuestSetup) {
  const guest = await bootGuest(await openSocket(counter.socket), setup);
  let stopped: Promise<void> | undefined;
  const stop = () => (stopped ??= guest.stop());
  bench.defer(stop);
  bench.signal?.addEventListener('abort', stop);
  const asRoot = (script: string) => guest.run(script, { root: true });
  await asRoot('chmod 666 /dev/vboxuser; insmod /modules/fuse.ko; chmod 666 /dev/fuse');
  return {
    guest,
    stop,
    /** Runs `work` with the share newly mounted on /mnt by the kernel, so that nothing is cached. */
    async onKernelMount<T>(work: () => Promise<T>): Promise<T> {
      await asRoot(`mount -t vboxsf -o uid=1000,gid=1000 ${quoteForShell(share.name)} /mnt`);
      const result = await work();
      await asRoot('umount /mnt');
      return result;
    },
  };
}
