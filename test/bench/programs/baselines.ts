// What Gangway is measured beside: loops on the protocol client, with no engine, no temporary names and no journal.
//   baselines SOCKET SHARE NAME FROM [TO]
import fs from 'node:fs';
import { KiB, MiB } from '../../../electron/base/units';
import { openSocket } from '../../../electron/hgcm/socket';
import type { Transport } from '../../../electron/hgcm/transport';
import { bufferIn, bufferOut, u32, u64 } from '../../../electron/shfl/channel';
import type { Handle } from '../../../electron/shfl/client';
import { PortableClient } from '../../../electron/shfl/portable-client';
import { CREATE, FUNCTION } from '../../../electron/shfl/protocol';

/** The quickest of the sizes and depths that were tried. */
const PIECE_BYTES = 4 * MiB;
const PIECES_IN_FLIGHT = 4;
const LIST_BYTES = MiB;
const KERNEL_PAGE_BYTES = 4 * KiB;
const KERNEL_LIST_BYTES = 16 * KiB;

const TO_READ = CREATE.READ | CREATE.FAIL_IF_NEW;
const TO_MAKE = CREATE.WRITE | CREATE.FAIL_IF_EXISTS;
const FILE_MODE = fs.constants.S_IFREG | 0o644;

interface Host {
  transport: Transport;
  clientId: number;
  client: PortableClient;
  root: number;
}

async function pipelined(sizeBytes: number, copy: (buffer: Buffer, offset: number) => Promise<unknown>) {
  let next = 0;
  const lane = async () => {
    const buffer = Buffer.allocUnsafeSlow(PIECE_BYTES);
    while (next < sizeBytes) {
      const offset = next;
      next += PIECE_BYTES;
      await copy(buffer.subarray(0, sizeBytes - offset), offset);
    }
  };
  await Promise.all(Array.from({ length: PIECES_IN_FLIGHT }, lane));
}

async function bareDownload({ client, root }: Host, from: string, to: string) {
  const [source, target] = await Promise.all([client.open(root, from, TO_READ), fs.promises.open(to, 'wx')]);
  await pipelined(source.info.size, async (buffer, offset) =>
    target.write(buffer, 0, await client.read(source, offset, buffer), offset),
  );
  await Promise.all([client.close(source), target.close()]);
}

async function bareUpload({ client, root }: Host, from: string, to: string) {
  const [source, target] = await Promise.all([fs.promises.open(from), client.open(root, to, TO_MAKE, FILE_MODE)]);
  await pipelined((await source.stat()).size, async (buffer, offset) => {
    await source.read(buffer, 0, buffer.length, offset);
    await client.write(target, offset, buffer);
  });
  await Promise.all([source.close(), client.close(target)]);
}

/** Decodes nothing, and keeps a second call waiting so that the host is never idle. Prints the number of entries. */
async function bareList({ transport, clientId, client, root }: Host, path: string) {
  const { handle } = await client.open(root, path, CREATE.DIRECTORY | TO_READ);
  let entryCount = 0;
  const lane = async () => {
    const buffers = [bufferIn(Buffer.alloc(0)), bufferOut(Buffer.allocUnsafeSlow(LIST_BYTES))];
    const sent = [u32(root), u64(handle), u32(0), u32(LIST_BYTES), ...buffers, u32(0), u32(0)];
    for (let reply; (reply = await transport.call(clientId, FUNCTION.LIST, sent)).status >= 0;) {
      entryCount += reply.parameters[7].value as number;
    }
  };
  await Promise.all([lane(), lane()]);
  await client.close({ root, handle });
  console.log(entryCount - ['.', '..'].length);
}

/**
 * The calls of `cp -r` on the kernel's vboxsf with default options, which trusts no name: each system call looks up
 * every name on its path. For a file they are those recorded as W2 and W3. For a folder a few are left out.
 */
class KernelDriver {
  private readonly page = Buffer.alloc(KERNEL_PAGE_BYTES);

  constructor(private readonly host: Host) {}

  async download(from: string, to: string, top = from): Promise<void> {
    const { client, root } = this.host;
    fs.mkdirSync(to);
    for (const { name, info } of await this.list(from)) {
      const [source, target] = [`${from}/${name}`, `${to}/${name}`];
      await this.walk(top, source);
      await client.lookup(root, source); // stat
      if ((info.mode & fs.constants.S_IFMT) === fs.constants.S_IFDIR) await this.download(source, target, top);
      else {
        await this.walk(top, source);
        const file = await client.open(root, source, TO_READ);
        await client.lookup(root, source); // fstat
        fs.writeFileSync(target, this.page.subarray(0, await client.read(file, 0, this.page)));
        await client.close(file);
      }
    }
  }

  async upload(from: string, to: string, top = to): Promise<void> {
    const { client, root } = this.host;
    await client.close(await client.open(root, to, CREATE.DIRECTORY | TO_MAKE));
    for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
      const [source, target] = [`${from}/${entry.name}`, `${to}/${entry.name}`];
      if (entry.isDirectory()) await this.upload(source, target, top);
      else {
        await this.walk(top, target);
        const file = await client.open(root, target, TO_MAKE, FILE_MODE);
        await client.lookup(root, target); // fstat
        await client.write(file, 0, fs.readFileSync(source));
        await client.close(file);
      }
    }
  }

  /** Begins at the top of the tree, so that a scratch folder above it costs nothing. */
  private async walk(top: string, path: string): Promise<void> {
    const { client, root } = this.host;
    for (let end = top.length; end >= 0; end = path.indexOf('/', end + 1)) {
      if (end < path.length) await client.lookup(root, path.slice(0, end));
    }
    await client.lookup(root, path);
  }

  private async list(path: string) {
    const { client, root } = this.host;
    const folder: Handle = await client.open(root, path, CREATE.DIRECTORY | TO_READ);
    const entries = [];
    for (let more = true; more;) {
      const reply = await client.list(folder, KERNEL_LIST_BYTES);
      entries.push(...reply.entries.filter(({ name }) => name !== '.' && name !== '..'));
      more = reply.more;
    }
    await client.close(folder);
    return entries;
  }
}

const BASELINES: Record<string, (host: Host, from: string, to: string) => Promise<void>> = {
  'bare-download': bareDownload,
  'bare-upload': bareUpload,
  'bare-list': bareList,
  'kernel-download': (host, from, to) => new KernelDriver(host).download(from, to),
  'kernel-upload': (host, from, to) => new KernelDriver(host).upload(from, to),
};

async function main(socket: string, share: string, name: string, from: string, to: string): Promise<void> {
  const transport = await openSocket(socket);
  let clientId = 0;
  const connect = transport.connect.bind(transport);
  transport.connect = async (service) => ({ clientId } = await connect(service));
  const client = await PortableClient.connect(transport);
  await client.setSymlinks();
  const root = await client.mapFolder(share, true).catch(() => client.mapFolder(share, false));
  await BASELINES[name]({ transport, clientId, client, root }, from, to);
  process.exit();
}

void main(...(process.argv.slice(2) as Parameters<typeof main>));
