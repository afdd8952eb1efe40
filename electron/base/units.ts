export const KiB = 1024;
export const MiB = 1024 * KiB;
export const GiB = 1024 * MiB;
export const NS_PER_MS = 1_000_000n;
export const NS_PER_S = 1_000_000_000n;
