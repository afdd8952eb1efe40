// A Linux guest in QEMU that takes itself to be in VirtualBox. It needs no KVM and has no network.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Duplex } from 'node:stream';
import type { Transport } from '../../../electron/hgcm/transport';
import { builtCli } from '../../support/cli';
import { GuestDevice } from './guest-device';
import { USER_ID, writeGuestImage, type GuestContents } from './guest-image';
import { GuestMemory } from './guest-memory';
import { findProgram } from './initramfs';
import { fetchKernel } from '../../../build/guest-kernel';
import { PciFunction } from './pci-function';

const RAM = '1G';
const DEFAULT_DEADLINE_MS = 300_000;
const KEPT_CONSOLE_CHARACTERS = 4000;

export interface GuestSetup extends GuestContents {
  /** The guest's clock then advances a nanosecond for each instruction, however long emulating it takes. */
  timedByInstructions?: boolean;
}

export interface RunOptions {
  /** Scripts run as `user`, uid 1000, unless this is set. */
  root?: boolean;
  /** Past it the guest is stopped, since a driver may retry for ever. */
  deadlineMs?: number;
}

export interface Guest {
  readonly device: GuestDevice;
  /** Runs a script with `sh -e` in the home folder, after any earlier ones. What it starts with `&` lives on. */
  attempt(script: string, options?: RunOptions): Promise<{ status: number; stdout: string; stderr: string }>;
  /** The same, but it must succeed. Resolves to its standard output, which crosses a slow serial line. */
  run(script: string, options?: RunOptions): Promise<string>;
  stop(): Promise<void>;
}

const qemuArguments = (kernel: string, image: string, ramFile: string) => [
  ...['-nodefaults', '-no-user-config', '-no-reboot', '-display', 'none', '-nic', 'none'],
  ...['-accel', 'tcg', '-smp', '1', '-m', RAM, '-machine', 'pc,memory-backend=ram'],
  ...['-object', `memory-backend-file,id=ram,size=${RAM},mem-path=${ramFile.replaceAll(',', ',,')},share=on`],
  ...['-device', 'x-pci-proxy-dev,id=vmmdev,fd=3'],
  ...['-serial', 'stdio', '-chardev', 'socket,id=scripts,fd=4', '-serial', 'chardev:scripts'],
  // The proxy's own way to interrupt needs KVM, so the line is driven through QEMU's test interface.
  ...['-chardev', 'socket,id=irq,fd=5', '-object', 'qtest,id=qtest,chardev=irq,log=none'],
  ...['-kernel', join(kernel, 'vmlinuz'), '-initrd', image],
  ...['-append', 'console=ttyS0 quiet panic=-1 mitigations=off no_timer_check'],
];

/** Sends a line, if one is given, and resolves to the line that answers it. */
function lineChannel(stream: Duplex): (line?: string) => Promise<string> {
  const waiting: ((line: string) => void)[] = [];
  createInterface(stream)
    .on('line', (line) => waiting.shift()?.(line))
    .on('error', () => undefined);
  return (line) => {
    if (line !== undefined) stream.write(`${line}\n`);
    return new Promise((resolve) => waiting.push(resolve));
  };
}

/** Boots with vboxguest and vboxsf loaded, and /dev/vboxuser for root only, as the driver leaves it. */
export async function bootGuest(transport: Transport, setup: GuestSetup = {}): Promise<Guest> {
  const [kernel, bundle] = await Promise.all([fetchKernel(), builtCli()]);
  const folder = fs.mkdtempSync(join(tmpdir(), 'gangway-vm-'));
  const [image, ramFile] = [join(folder, 'initramfs'), join(folder, 'ram')];
  const clock = setup.timedByInstructions ? ['-icount', 'shift=0'] : [];
  try {
    writeGuestImage(image, kernel, bundle, setup);
    return await start(transport, new GuestMemory(ramFile), [...qemuArguments(kernel, image, ramFile), ...clock]);
  } finally {
    // QEMU has both open by now, so nothing is left behind however the run ends.
    fs.rmSync(folder, { recursive: true });
  }
}

async function start(transport: Transport, memory: GuestMemory, words: string[]): Promise<Guest> {
  const tiedToUs = ['--pdeathsig', 'KILL', findProgram('qemu-system-x86_64'), ...words];
  const qemu = spawn('setpriv', tiedToUs, { stdio: Array(6).fill('pipe') });
  const [, stdout, stderr, proxy, scripts, qtest] = qemu.stdio as unknown as Duplex[];
  let consoleText = '';
  for (const stream of [stdout, stderr])
    stream.on('data', (text) => (consoleText = (consoleText + text).slice(-KEPT_CONSOLE_CHARACTERS)));

  let cause: Error | undefined;
  function onFailure(error: Error): void {
    cause ??= error;
    qemu.kill('SIGKILL');
  }
  for (const source of [qemu, proxy, scripts, qtest]) source.on('error', onFailure);
  const ended = new Promise((resolve) => qemu.on('close', resolve));

  async function inTime(answer: Promise<string>, deadlineMs: number): Promise<string> {
    const timer = setTimeout(() => onFailure(new Error(`No answer within ${deadlineMs} ms.`)), deadlineMs);
    const line = await Promise.race([answer, ended.then(() => undefined)]).finally(() => clearTimeout(timer));
    if (line === undefined) throw new Error(`The guest stopped. ${cause?.message ?? ''}\n${consoleText}`, { cause });
    return line;
  }

  const [askGuest, askQemu] = [lineChannel(scripts), lineChannel(qtest)];
  const pci = new PciFunction();
  async function setInterruptLevel(level: number): Promise<void> {
    const answer = await askQemu(`set_irq_in /machine/i440fx/ioapic unnamed-gpio-in ${pci.interruptLine} ${level}`);
    if (answer !== 'OK') throw new Error(`QEMU refused to drive the interrupt line: ${answer}`);
  }
  const device = new GuestDevice({ transport, memory, setInterruptLevel, onFailure });
  pci.serve(proxy, device, onFailure);

  const guest: Guest = {
    device,
    async attempt(script, { root = false, deadlineMs = DEFAULT_DEADLINE_MS } = {}) {
      const answer = askGuest(`${root ? 0 : USER_ID} ${Buffer.from(script).toString('base64')}`);
      const [status, ...outputs] = (await inTime(answer, deadlineMs)).split(',');
      const [stdout, stderr] = outputs.map((output) => Buffer.from(output, 'base64').toString());
      return { status: Number(status), stdout, stderr };
    },
    async run(script, options) {
      const { status, stdout, stderr } = await guest.attempt(script, options);
      if (status !== 0) throw new Error(`The guest's script ended with ${status}:\n${script}\n${stdout}${stderr}`);
      return stdout;
    },
    async stop() {
      qemu.kill('SIGKILL');
      await ended;
      await transport.close();
      memory.close();
    },
  };
  await inTime(askGuest(), DEFAULT_DEADLINE_MS);
  return guest;
}
