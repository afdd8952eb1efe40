// Programs at work in a mount. They are processes of their own: this one must never wait for a server that it killed.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { KiB, MiB } from '../../electron/base/units';
import { writeTree } from '../support/host-folders';
import type { Dice } from './dice';
import type { Rig } from './rig';
import { attempt, type Victim } from './victim';

const BLOCKS = 64;
/** Not a whole number of pages, so that neighbours share one. */
const BLOCK_BYTES = 5000;

export class MountUser {
  private readonly onHost: string;
  private readonly inMount: string;
  /** What may be there: the last bytes that were acknowledged, and any that were sent since. */
  private document: Buffer[] = [Buffer.alloc(0)];
  /** Undefined after a write that failed, which may have been done in part. */
  private readonly blocks: (Buffer | undefined)[] = Array(BLOCKS).fill(Buffer.alloc(BLOCK_BYTES));
  private readonly acknowledgedLines: string[] = [];
  private lines = 0;

  constructor(
    private readonly rig: Rig,
    private readonly dice: Dice,
    private readonly server: Victim,
    point: string,
    name: string,
  ) {
    this.onHost = join(rig.gangway.shareFolder, name);
    this.inMount = join(point, name);
    writeTree(this.onHost, { document: '', log: '', table: Buffer.alloc(BLOCKS * BLOCK_BYTES), news: '' });
  }

  async turn(): Promise<void> {
    for (const step of this.dice.shuffled([this.replace, this.append, this.patch, this.readNews, this.scratch])) {
      const isDone = await attempt([this.rig.host, this.server], () => step.call(this));
      this.rig.count(isDone ? 'programs in a mount' : 'programs cut short');
      this.check();
    }
  }

  private sh(script: string, input?: Buffer): Promise<Buffer> {
    return this.rig.run(['sh', '-ec', `cd "$0"; ${script}`, this.inMount], input).output;
  }

  private async replace(): Promise<void> {
    const bytes = this.dice.bytes(this.dice.below(2 * MiB));
    this.document.push(bytes);
    await this.sh('dd of=next bs=64k conv=fsync status=none; mv next document', bytes);
    this.document = [bytes];
  }

  private async append(): Promise<void> {
    const line = `line ${this.lines++}`;
    await this.sh('dd of=log oflag=append conv=notrunc,fsync status=none', Buffer.from(`${line}\n`));
    this.acknowledgedLines.push(line);
  }

  private async patch(): Promise<void> {
    const [index, bytes] = [this.dice.below(BLOCKS), this.dice.bytes(BLOCK_BYTES)];
    this.blocks[index] = undefined;
    const script = `dd of=table bs=${BLOCK_BYTES} seek=${index} conv=notrunc,fsync status=none; cat table`;
    const table = await this.sh(script, bytes);
    this.blocks[index] = bytes;
    this.checkTable(table, 'in the mount');
  }

  private async readNews(): Promise<void> {
    const bytes = this.dice.bytes(this.dice.below(256 * KiB));
    const name = this.dice.pick(['news', 'news.new']);
    fs.writeFileSync(join(this.onHost, name), bytes);
    fs.renameSync(join(this.onHost, name), join(this.onHost, 'news'));
    assert((await this.sh('cat news')).equals(bytes), 'The mount shows stale bytes after an edit on the host');
  }

  /** A file that is used after it was unlinked, in a folder that is renamed meanwhile. */
  private async scratch(): Promise<void> {
    const bytes = this.dice.bytes(this.dice.below(256 * KiB));
    const script = 'rm -rf a b; mkdir a; exec 3>a/file 4<a/file; mv a b; rm b/file; cat >&3; cat <&4; rmdir b';
    assert((await this.sh(script, bytes)).equals(bytes), 'An unlinked file lost what was written to it');
  }

  private check(): void {
    const read = (name: string) => fs.readFileSync(join(this.onHost, name));
    const document = read('document');
    assert(
      this.document.some((bytes) => bytes.equals(document)),
      'The document is lost or partial',
    );
    this.checkTable(read('table'), 'on the host');
    const lines = read('log').toString().split('\n');
    const acknowledged = new Set(this.acknowledgedLines);
    assert.deepEqual(
      lines.filter((line) => acknowledged.has(line)),
      this.acknowledgedLines,
    );
    assert.equal(new Set(lines).size, lines.length, 'A line was appended twice');
  }

  private checkTable(table: Buffer, where: string): void {
    for (const [index, bytes] of this.blocks.entries()) {
      const block = table.subarray(index * BLOCK_BYTES, (index + 1) * BLOCK_BYTES);
      assert(bytes?.equals(block) ?? true, `Block ${index} is lost ${where}`);
    }
  }
}
