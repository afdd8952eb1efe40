// What the guest's own system says about VirtualBox. `root` is where /dev and /sys are found.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const DEVICE_PATH = '/dev/vboxuser';
const GUEST_PCI_ID = { vendor: '0x80ee', device: '0xcafe' };

function hasGuestPciDevice(root: string): boolean {
  const bus = join(root, 'sys/bus/pci/devices');
  if (!existsSync(bus)) return false;
  const matches = (slot: string) =>
    Object.entries(GUEST_PCI_ID).every(([file, id]) => {
      try {
        return readFileSync(join(bus, slot, file), 'utf8').trim() === id;
      } catch {
        return false; // Unplugged meanwhile, or hidden by a sandbox.
      }
    });
  return readdirSync(bus).some(matches);
}

export const isGuest = (root = '/'): boolean => existsSync(join(root, DEVICE_PATH)) || hasGuestPciDevice(root);

export function loadedDriver(root = '/'): 'linux' | 'oracle' | undefined {
  if (existsSync(join(root, 'sys/module/vboxguest/version'))) return 'oracle';
  return existsSync(join(root, 'sys/module/vboxguest')) ? 'linux' : undefined;
}
