// One file in one editor tab. Opening, saving and looking for changes take turns, so each starts from a settled `base`.
import { shallowReactive } from 'vue';
import type { Reading, TextFile, TextSaveOutcome } from '../../electron/ipc/contract/editor';
import { plainFormat, type Encoding, type TextFormat } from '../../electron/ipc/contract/encodings';
import { nameOf, type Location } from '../../electron/ipc/contract/location';
import { Mutex } from '../../electron/ipc/contract/mutex';
import { explanationOf, type Explanation } from '../core/ipc';
import { documents } from './api';
import { TextBuffer } from './buffer';
import { DraftKeeper } from './draft-keeper';

export interface SessionState {
  location: Location;
  phase: 'loading' | 'ready' | 'refused';
  /** Why the file is not shown, while the phase is `refused`. */
  refusal?: Explanation | undefined;
  format: TextFormat;
  guessed: boolean;
  /** The likely ways to read the file, until the user has put them away. */
  readings: Reading[];
  writable: boolean;
  otherNames: number;
  saving: boolean;
  /** The text came from a draft. */
  recovered: boolean;
  /** What has happened to the file since the text was read from it. */
  elsewhere?: 'changed' | 'deleted' | undefined;
  saveProblem?: Explanation | undefined;
  draftProblem?: Explanation | undefined;
}

export interface SaveRequest {
  location?: Location;
  format?: TextFormat;
  /** Saves over this version of the file, or over none, instead of the one that the text came from. */
  over?: { fingerprint: string | undefined };
}

export class EditorSession {
  readonly state: SessionState;
  readonly buffer = new TextBuffer(() => this.drafts.soon());
  readonly drafts: DraftKeeper;
  /** The fingerprint of the file that the text came from. */
  #base = '';
  #version: TextFile['version'] | undefined;
  /** Set once the user has chosen one, or saved in one: it then outlasts a reload. */
  #encoding: Encoding | undefined;
  readonly #turns = new Mutex();

  constructor(location: Location) {
    const unknown = { format: plainFormat('utf-8'), guessed: false, readings: [], writable: true, otherNames: 0 };
    this.state = shallowReactive({ location, phase: 'loading', saving: false, recovered: false, ...unknown });
    this.drafts = new DraftKeeper(
      () => {
        const { location, format } = this.state;
        return this.modified ? { location, format, base: this.#base, text: this.buffer.snapshot().text } : undefined;
      },
      (problem) => (this.state.draftProblem = problem),
    );
  }

  get modified(): boolean {
    return this.state.phase === 'ready' && this.buffer.shown.modified;
  }

  /** Takes up the file's draft, or else the file. A failure becomes the state's `refusal`. */
  start(encoding?: Encoding): Promise<void> {
    return this.#turns.run(async () => {
      Object.assign(this.state, { phase: 'loading' });
      try {
        const draft = await this.drafts.recover(this.state.location);
        if (draft) {
          this.#base = draft.base;
          this.buffer.reset(draft.text, { isSaved: false });
          Object.assign(this.state, { phase: 'ready', format: draft.format, recovered: true });
        } else {
          this.#adopt(await this.read(encoding));
          this.#encoding = encoding;
        }
        void this.buffer.highlightAs(nameOf(this.state.location));
      } catch (error) {
        Object.assign(this.state, { phase: 'refused', refusal: explanationOf(error) });
      }
    });
  }

  read(encoding = this.#encoding): Promise<TextFile> {
    return documents.call('open', { location: this.state.location, encoding });
  }

  /** Drops the edits for what the file holds. If it cannot be read, they stay. */
  reload(encoding = this.#encoding): Promise<void> {
    return this.#turns.run(async () => {
      const file = await this.read(encoding);
      // Whoever tries one reading may want to try the next.
      this.#adopt(file.fingerprint === this.#base ? { ...file, readings: this.state.readings } : file);
      this.#encoding = encoding;
      await this.drafts.now();
    });
  }

  /** For a file that has been renamed. The draft goes along. */
  async moveTo(location: Location): Promise<void> {
    this.state.location = location;
    void this.buffer.highlightAs(nameOf(location));
    await this.#turns.run(async () => {
      this.#version = undefined;
      await this.drafts.now();
    });
    await this.lookForChange().catch(() => undefined);
  }

  forgetReadings(): void {
    this.state.readings = [];
  }

  /** Drops the edits, and leaves nothing to show until the next `start`. */
  async discard(): Promise<void> {
    this.state.phase = 'loading';
    await this.drafts.now();
  }

  /** Tries once, and asks nothing. A failure is also kept as the state's `saveProblem`. */
  write(request: SaveRequest): Promise<TextSaveOutcome | undefined> {
    return this.#turns.run(async () => {
      const {
        location = this.state.location,
        format = this.state.format,
        over = { fingerprint: this.#base },
      } = request;
      const { text, markSaved } = this.buffer.snapshot();
      Object.assign(this.state, { saving: true, saveProblem: undefined });
      try {
        const outcome = await documents.call('save', { location, text, format, expected: over.fingerprint });
        if (outcome.kind !== 'saved') return outcome;
        if (request.format) Object.assign(this.state, { guessed: false, readings: [] });
        if (request.location) void this.buffer.highlightAs(nameOf(location));
        this.#encoding = request.format?.encoding ?? this.#encoding;
        this.#base = outcome.fingerprint;
        markSaved();
        Object.assign(this.state, {
          location,
          format,
          writable: true,
          otherNames: 0,
          recovered: false,
          elsewhere: undefined,
        });
        return outcome;
      } catch (error) {
        this.state.saveProblem = explanationOf(error);
        return undefined;
      } finally {
        await this.drafts.now();
        this.state.saving = false;
      }
    });
  }

  /** Follows the file while there are no edits, and otherwise notes that it has changed. */
  lookForChange(): Promise<void> {
    return this.#turns.run(async () => {
      if (this.state.phase !== 'ready') return;
      const newer = await documents.call('newerVersion', { location: this.state.location, known: this.#version });
      if (!newer) return;
      this.#version = newer.version;
      if (newer.fingerprint === this.#base) return void (this.state.elsewhere = undefined);
      const file = newer.fingerprint && !this.modified ? await this.read().catch(() => undefined) : undefined;
      // The user may have begun to type while it was read.
      if (file && !this.modified) this.#adopt(file);
      else this.state.elsewhere = newer.fingerprint ? 'changed' : 'deleted';
    });
  }

  #adopt({ text, fingerprint, version, ...facts }: TextFile): void {
    this.#base = fingerprint;
    this.#version = version;
    this.buffer.reset(text, { isSaved: true });
    Object.assign(this.state, facts, {
      phase: 'ready',
      recovered: false,
      elsewhere: undefined,
      saveProblem: undefined,
    });
  }
}
