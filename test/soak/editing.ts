// A user of the editor, and someone on the host who edits the same files.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { KiB } from '../../electron/base/units';
import type { editorContract } from '../../electron/ipc/contract/editor';
import { writeTree } from '../support/host-folders';
import { temporaryFilesIn } from './batch';
import type { Dice } from './dice';
import type { Rig } from './rig';
import { attempt } from './victim';

const MAX_TEXT_BYTES = 128 * KiB;

export class Editor {
  private readonly folder: string;
  /** What each file may hold: the last text that was acknowledged, and any whose save got no answer since. */
  private readonly texts: Record<string, string[]> = {};

  constructor(
    private readonly rig: Rig,
    private readonly dice: Dice,
  ) {
    this.folder = join(rig.gangway.shareFolder, 'texts');
    for (const name of ['a.txt', 'b.txt', 'ç.txt']) this.editOnHost(name);
  }

  get isWriting(): boolean {
    return temporaryFilesIn(this.folder).length > 0;
  }

  async turn(): Promise<void> {
    const { rig, dice, texts } = this;
    const name = dice.pick(Object.keys(texts));
    if (!(await attempt([rig.host, rig.window], () => this.edit(name)))) rig.count('edits cut short');
    for (const [each, allowed] of Object.entries(texts))
      assert(allowed.includes(fs.readFileSync(join(this.folder, each), 'utf8')), `${each} is lost or damaged`);
  }

  private async edit(name: string): Promise<void> {
    const { rig, dice, texts } = this;
    const editor = rig.ipc.client<typeof editorContract>('editor');
    const location = { share: 'share', path: `/texts/${name}` };
    const { text: opened, format, fingerprint: expected } = await editor.call('open', { location });
    assert(texts[name].includes(opened), `The editor shows a stale or damaged ${name}`);
    const isOvertaken = dice.below(4) === 0;
    const text = dice.text(MAX_TEXT_BYTES);
    if (isOvertaken) this.editOnHost(name);
    else texts[name].push(text);
    const { kind } = await editor.call('save', { location, text, format, expected });
    assert.equal(kind, isOvertaken ? 'conflict' : 'saved');
    if (!isOvertaken) texts[name] = [text];
    rig.count(isOvertaken ? 'saves refused after an edit on the host' : 'saves');
  }

  private editOnHost(name: string): void {
    this.texts[name] = [this.dice.text(MAX_TEXT_BYTES)];
    writeTree(this.folder, { [name]: this.texts[name][0] });
  }
}
