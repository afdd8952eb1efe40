// Sparse bytes: runs of data at offsets, sorted and never overlapping. The buffers are never altered, so a slice
// that was handed out stays true.

export interface Extent {
  readonly offset: number;
  readonly data: Buffer;
}

const endOf = ({ offset, data }: Extent): number => offset + data.length;

function clip(extent: Extent, start: number, end: number): Extent {
  const offset = Math.max(start, extent.offset);
  return {
    offset,
    data: extent.data.subarray(offset - extent.offset, Math.max(0, Math.min(end, endOf(extent)) - extent.offset)),
  };
}

export class Extents {
  readonly #sorted: Extent[] = [];
  #sizeBytes = 0;

  get sizeBytes(): number {
    return this.#sizeBytes;
  }

  get end(): number {
    const last = this.#sorted.at(-1);
    return last ? endOf(last) : 0;
  }

  /** Lays it over whatever is there. */
  put(extent: Extent): void {
    this.#replace(extent.offset, endOf(extent), [extent]);
  }

  remove(start: number, end: number): void {
    this.#replace(start, end, []);
  }

  slice(start = 0, end = Infinity): Extent[] {
    return this.#sorted.slice(...this.#overlapping(start, end)).map((extent) => clip(extent, start, end));
  }

  /** Neighbours joined into as few runs as `maxBytes` allows. */
  runs(maxBytes: number): Extent[] {
    const runs: { offset: number; end: number; parts: Buffer[] }[] = [];
    for (const extent of this.#sorted) {
      for (let at = extent.offset; at < endOf(extent);) {
        let run = runs.at(-1);
        if (run?.end !== at || at - run.offset === maxBytes) runs.push((run = { offset: at, end: at, parts: [] }));
        const { data } = clip(extent, at, run.offset + maxBytes);
        run.parts.push(data);
        run.end = at += data.length;
      }
    }
    return runs.map(({ offset, parts }) => ({
      offset,
      data: parts.length === 1 && parts[0] ? parts[0] : Buffer.concat(parts),
    }));
  }

  #replace(start: number, end: number, inserted: Extent[]): void {
    const [from, to] = this.#overlapping(start, end);
    const removed = this.#sorted.slice(from, to);
    const [first, last] = [removed[0], removed.at(-1)];
    const kept = first && last ? [clip(first, 0, start), ...inserted, clip(last, end, Infinity)] : inserted;
    this.#sorted.splice(from, to - from, ...kept.filter(({ data }) => data.length > 0));
    for (const { data } of kept) this.#sizeBytes += data.length;
    for (const { data } of removed) this.#sizeBytes -= data.length;
  }

  #overlapping(start: number, end: number): [from: number, to: number] {
    return [this.#firstWhere((extent) => endOf(extent) > start), this.#firstWhere((extent) => extent.offset >= end)];
  }

  #firstWhere(holds: (extent: Extent) => boolean): number {
    let [low, high] = [0, this.#sorted.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      const extent = this.#sorted[middle];
      if (extent && holds(extent)) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
