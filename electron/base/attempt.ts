/** For work whose failure, of whatever kind, only means that there is no result. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
