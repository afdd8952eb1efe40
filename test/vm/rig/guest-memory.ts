import fs from 'node:fs';

const PAGE_BYTES = 4096;

export interface Extent {
  address: number;
  sizeBytes: number;
}

/** The guest's RAM is a shared file, in which a physical address is an offset. */
export class GuestMemory {
  readonly #fd: number;

  constructor(path: string) {
    this.#fd = fs.openSync(path, 'w+');
  }

  read(address: number, sizeBytes: number): Buffer {
    return this.gather([{ address, sizeBytes }]);
  }

  write(address: number, bytes: Buffer): void {
    fs.writeSync(this.#fd, bytes, 0, bytes.length, address);
  }

  gather(extents: Extent[]): Buffer {
    const bytes = Buffer.allocUnsafe(extents.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0));
    let at = 0;
    for (const { address, sizeBytes } of extents) at += fs.readSync(this.#fd, bytes, at, sizeBytes, address);
    return bytes;
  }

  scatter(extents: Extent[], bytes: Buffer): void {
    let at = 0;
    for (const { address, sizeBytes } of extents) this.write(address, bytes.subarray(at, (at += sizeBytes)));
  }

  close(): void {
    fs.closeSync(this.#fd);
  }
}

/** Where a buffer lies, with neighbouring pages merged. */
export function extentsOf(pages: number[], firstOffset: number, sizeBytes: number): Extent[] {
  const extents: Extent[] = [];
  pages.forEach((page, index) => {
    const skipped = index === 0 ? firstOffset : 0;
    const piece = { address: page + skipped, sizeBytes: Math.min(PAGE_BYTES - skipped, sizeBytes) };
    sizeBytes -= piece.sizeBytes;
    const last = extents.at(-1);
    if (last && last.address + last.sizeBytes === piece.address) last.sizeBytes += piece.sizeBytes;
    else extents.push(piece);
  });
  return extents;
}
