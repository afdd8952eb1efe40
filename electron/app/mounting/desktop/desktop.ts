// What the desktop is told of the shares whose switch is on: to mount them at login, and to list them.
import { dirname, join } from 'node:path';
import { Mutex } from '../../../base/mutex';
import { homeFolder } from '../../../base/xdg';
import { mountsAtLogin } from '../../../settings/settings';
import type { Workspace } from '../../workspace';
import { hostKey } from '../control/host-identity';
import { expandPoint, pointOf } from '../points';
import { autostartEntry, mayBeMended } from './autostart';
import { withGtkBookmarks, withKdePlaces, type Place } from './places';
import { asBytes, editFile, type Edit } from './text-files';

export class Desktop {
  readonly #workspace: Workspace;
  readonly #entry: string;
  readonly #turns = new Mutex();

  /** `words` start the service. */
  constructor(workspace: Workspace, words: string[]) {
    this.#workspace = workspace;
    this.#entry = asBytes(autostartEntry(words, hostKey(workspace.host)));
  }

  /** After a switch was turned. */
  follow(): Promise<void> {
    return this.#turns.run(async () => {
      const places = await this.#places();
      await this.#list(places);
      await this.#editEntry(() => (places.length > 0 ? this.#entry : undefined));
    });
  }

  /** For a switch that is on already: an older release wrote no entry, and Gangway may have moved since. */
  mend(): Promise<void> {
    return this.#turns.run(async () => {
      const entry = { wasMissing: false };
      await this.#editEntry((text) => {
        entry.wasMissing = text === undefined;
        return text === undefined || mayBeMended(text, hostKey(this.#workspace.host)) ? this.#entry : text;
      });
      if (entry.wasMissing) await this.#list(await this.#places());
    });
  }

  async #places(): Promise<Place[]> {
    const stored = (await this.#workspace.settings.shares()).filter(mountsAtLogin);
    return stored.flatMap((settings) => {
      try {
        return [{ share: settings.name, point: expandPoint(pointOf(settings.name, settings)) }];
      } catch {
        // It cannot be mounted, and its switch says why.
        return [];
      }
    });
  }

  #editEntry(edit: Edit): Promise<void> {
    const { local, folders } = this.#workspace;
    return editFile(local, join(dirname(folders.config), 'autostart/gangway-mount.desktop'), edit);
  }

  /** A sidebar that cannot be changed is news, but no reason to do without the mount. */
  async #list(places: Place[]): Promise<void> {
    const { local, folders, setup } = this.#workspace;
    const edits: [string, Edit][] = [
      [join(dirname(folders.config), 'gtk-3.0/bookmarks'), (text) => withGtkBookmarks(text, places, homeFolder())],
      [join(dirname(folders.data), 'user-places.xbel'), (text) => withKdePlaces(text, places)],
    ];
    for (const [path, edit] of edits) await editFile(local, path, edit).catch(setup.onNotice);
  }
}
