// What a job has decided about entries whose names the target cannot hold.
import { nameKey } from '../../base/identity';
import { formatLocation, type Location } from '../../volumes/location';

/** The names that a job means to use in one folder. Two that some host might take for one count as one. */
export class Reservations {
  readonly #keys = new Set<string>();

  add(name: string): void {
    this.#keys.add(nameKey(name, 'any-host'));
  }

  has(name: string): boolean {
    return this.#keys.has(nameKey(name, 'any-host'));
  }
}

/** `reserved` is for choosing again, should something take the name first. */
export type NewName = { name: string; reserved: Reservations } | 'skip';

export class NewNames {
  readonly #bySource = new Map<string, NewName>();

  of(source: Location): NewName | undefined {
    return this.#bySource.size === 0 ? undefined : this.#bySource.get(formatLocation(source));
  }

  set(source: Location, newName: NewName): void {
    this.#bySource.set(formatLocation(source), newName);
    if (newName !== 'skip') newName.reserved.add(newName.name);
  }
}
