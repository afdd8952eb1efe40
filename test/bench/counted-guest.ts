// The tests' virtual machine, with Linux's own vboxguest and vboxsf, in front of the benchmark's host.
import { quoteForShell } from '../../electron/base/text';
import { openSocket } from '../../electron/hgcm/socket';
import { bootGuest, type GuestSetup } from '../vm/rig/guest';
import { USER_ID } from '../vm/rig/guest-image';
import type { Bench } from './bench';
import type { CallCounter } from './call-counter';
import type { ScratchShare } from './share';

const OUR_POINT = '/home/user/mnt';

export async function countedGuest(bench: Bench, share: ScratchShare, counter: CallCounter, setup: GuestSetup) {
  const programs = ['fusermount3', ...(setup.programs ?? [])];
  const guest = await bootGuest(await openSocket(counter.socket), { ...setup, programs });
  // An idle guest's clock follows the real one, so waiting for the host would let the machine's load into the counts.
  if (setup.timedByInstructions) guest.device.interrupts = false;
  let stopped: Promise<void> | undefined;
  const stop = () => (stopped ??= guest.stop());
  bench.defer(stop);
  bench.signal?.addEventListener('abort', stop);
  const asRoot = (script: string) => guest.run(script, { root: true });
  await asRoot('chmod 666 /dev/vboxuser; insmod /modules/fuse.ko; chmod 666 /dev/fuse');
  return {
    guest,
    stop,
    /** The calls of `work` on a new mount of the kernel's, which has cached nothing. */
    async callsOnKernelMount(work: (point: string) => Promise<unknown>): Promise<number> {
      await asRoot(`mount -t vboxsf -o uid=${USER_ID},gid=${USER_ID} ${quoteForShell(share.name)} /mnt`);
      const calls = await counter.during(() => work('/mnt'));
      await asRoot('umount /mnt');
      return calls;
    },
    /** The same on Gangway's, with default options. They include the closes that no program waits for. */
    async callsOnOurMount(work: (point: string) => Promise<unknown>): Promise<number> {
      await guest.run(`mkdir -p ${OUR_POINT}; rm -f ended; : >said
        (gangway mount ${quoteForShell(share.name)} ${OUR_POINT} 2>said || true; : >ended) >/dev/null 2>&1 &
        until [ -s said ]; do sleep 0.2; done; grep 'is mounted on' said`);
      return counter.during(async () => {
        await work(OUR_POINT);
        await guest.run(`fusermount3 -u ${OUR_POINT}; until [ -e ended ]; do sleep 0.1; done`);
      });
    },
  };
}
