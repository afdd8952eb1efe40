// The shares and the entries that a word may go on to name. It reports nothing, and gives up on a host that is silent.
import { chooseHost, type HostChoice } from '../../app/host-choice';
import { Workspace } from '../../app/workspace';
import { systemClock } from '../../base/clock';
import { parseLocation } from '../../volumes/location';
import { childPlace, type Entry, type Place } from '../../volumes/volume';
import type { Globals } from '../commands/definition';
import { findOperand } from '../files/operand';
import { UNKNOWN } from './command-line';
import type { Candidate, Expectation, PlaceKind } from './expectation';

const DEFAULT_PATIENCE_MS = 1000;
/** Stands in where the line names no host that can be known. It is never asked. */
const NO_HOST: HostChoice = { kind: 'embedded', shares: [] };

const ignore = () => undefined;

function hostOf(globals: Globals): HostChoice | undefined {
  try {
    return [globals.host, globals.options, ...globals.shares].join().includes(UNKNOWN)
      ? undefined
      : chooseHost(globals);
  } catch {
    return undefined;
  }
}

export class Places {
  /** Some call has not come back, and may hold a thread. */
  hasGivenUp = false;
  readonly #workspace: Workspace;
  readonly #hasHost: boolean;
  readonly #patienceMs = Number(process.env.GANGWAY_COMPLETION_MS) || DEFAULT_PATIENCE_MS;

  constructor(globals: Globals) {
    const host = hostOf(globals);
    this.#hasHost = host !== undefined;
    const setup = { host: host ?? NO_HOST, options: globals.options, limits: { names: 2000 } };
    this.#workspace = new Workspace({ ...setup, interactive: false, onNotice: ignore });
  }

  /** `typed` is the word after the stem. Without `withLocal` the guest's disk is left to the shell. */
  async find(place: NonNullable<Expectation['place']>, typed: string, withLocal: boolean): Promise<Candidate[]> {
    const { kind, stem, mayStartWithDash = false } = place;
    const { share } = kind === 'location' ? parseLocation(typed) : { share: null };
    const searches: Promise<Candidate[]>[] = [];
    if (share !== null) {
      const start = typed === `${share}:` ? `${typed}/` : typed;
      const folder = start.slice(0, Math.max(start.lastIndexOf('/'), share.length) + 1);
      if (this.#hasHost) searches.push(this.#entries(folder, folder, start.slice(folder.length)));
    } else {
      if (kind === 'share' || (kind === 'location' && !typed.includes('/')))
        searches.push(this.#shares(kind === 'location' ? ':/' : ''));
      if (kind !== 'share' && withLocal) searches.push(this.#localEntries(kind, typed));
    }
    const found = await Promise.all(searches.map((search) => search.catch(() => [])));
    return found
      .flat()
      .map((candidate) => ({ ...candidate, text: stem + candidate.text }))
      .filter(({ text }) => mayStartWithDash || stem !== '' || !text.startsWith('-'));
  }

  async close(): Promise<void> {
    if (!this.hasGivenUp) await this.#inTime(this.#workspace.close()).catch(ignore);
  }

  async #shares(ending: string): Promise<Candidate[]> {
    const shares = this.#hasHost ? await this.#inTime(this.#workspace.session.shares()) : [];
    return shares.map(({ name }) => ({ text: name + ending, label: name + ending, isPart: ending !== '' }));
  }

  async #localEntries(kind: PlaceKind, typed: string): Promise<Candidate[]> {
    const folder = typed.slice(0, typed.lastIndexOf('/') + 1);
    const found = await this.#entries(
      folder.startsWith('/') ? folder : `./${folder}`,
      folder,
      typed.slice(folder.length),
    );
    // Without a `./` before it, a name with a colon would be read as a share's.
    return found.filter(({ text, isPart }) =>
      kind === 'location' ? parseLocation(text).share === null : kind === 'file' || isPart,
    );
  }

  /** All of them or none: a part of a folder could make one name look like the only one. */
  async #entries(location: string, shownAs: string, start: string): Promise<Candidate[]> {
    const folder = await this.#inTime(findOperand(this.#workspace, location));
    const isWanted = ({ name }: Entry) => name.startsWith(start) && (start !== '' || !name.startsWith('.'));
    const batches = folder.volume.list(folder.path)[Symbol.asyncIterator]();
    const found: Candidate[] = [];
    for (let batch; !(batch = await this.#inTime(batches.next())).done;) {
      for (const entry of batch.value.entries.filter(isWanted)) {
        const isPart = await this.#leadsToFolder(folder, entry);
        const label = isPart ? `${entry.name}/` : entry.name;
        found.push({ text: shownAs + label, label, isPart });
      }
    }
    return found;
  }

  async #leadsToFolder(folder: Place, { name, stat }: Entry): Promise<boolean> {
    if (stat.type !== 'symlink') return stat.type === 'directory';
    const { volume, path } = childPlace(folder, name);
    return (await this.#inTime(volume.stat(path).catch(ignore)))?.type === 'directory';
  }

  /** The patience is for each step, so a large folder may take as long as it needs. */
  #inTime<T>(step: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const cancel = systemClock.after(this.#patienceMs, () => {
        this.hasGivenUp = true;
        reject(new Error('No answer came in time.'));
      });
      void step.then(resolve, reject).finally(cancel);
    });
  }
}
