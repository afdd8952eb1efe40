import { failure } from '../vboxsf/names';

/** Things that the kernel knows by a number of our choosing. */
export class HandleTable<T> {
  readonly #items = new Map<number, T>();
  #last = 0;

  add(item: T): number {
    this.#items.set(++this.#last, item);
    return this.#last;
  }

  get(handle: number): T {
    const item = this.#items.get(handle);
    if (item === undefined) throw failure('EBADF');
    return item;
  }

  remove(handle: number): T | undefined {
    const item = this.#items.get(handle);
    this.#items.delete(handle);
    return item;
  }

  handles(): number[] {
    return [...this.#items.keys()];
  }
}
