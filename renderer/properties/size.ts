import { formatCount, formatSize } from '../core/format';

/** `1.5 KiB (1,536 bytes)` */
export const formatExactSize = (bytes: number): string =>
  bytes < 1024 ? formatCount(bytes, 'byte') : `${formatSize(bytes)} (${formatCount(bytes, 'byte')})`;
