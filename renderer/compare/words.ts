// How differences, and what is done about them, are named and pictured.
import { ArrowLeft, ArrowLeftRight, ArrowRight, Minus, Trash } from '@lucide/vue';
import type { Component } from 'vue';
import type { Action, DifferenceKind, Entry, Overview } from '../../electron/ipc/contract/compare';
import { formatCount, formatNumber, formatSize } from '../core/format';

export const KINDS: Record<DifferenceKind, string> = {
  'only-left': 'Only left',
  'only-right': 'Only right',
  'left-newer': 'Left newer',
  'right-newer': 'Right newer',
  different: 'Different',
  'other-type': 'Another type',
  respelt: 'Spelt anew',
  unknown: 'Not compared',
};

export const ACTIONS: Record<Action, { label: string; icon: Component }> = {
  'copy-to-right': { label: 'Copy to the right', icon: ArrowRight },
  'copy-to-left': { label: 'Copy to the left', icon: ArrowLeft },
  'keep-both': { label: 'Keep both', icon: ArrowLeftRight },
  'remove-left': { label: 'Remove on the left', icon: Trash },
  'remove-right': { label: 'Remove on the right', icon: Trash },
  skip: { label: 'Leave as it is', icon: Minus },
};

export const TYPE_NAMES: Record<Entry['type'], string> = {
  file: 'File',
  directory: 'Folder',
  symlink: 'Link',
  other: 'Special',
};

export const isRemoval = (action: Action): boolean => action === 'remove-left' || action === 'remove-right';

/** `3 items, 1.5 MiB` */
export const describeTotal = ({ count, bytes }: Overview['totals'][Action]): string =>
  formatCount(count, 'item') + (bytes > 0 ? `, ${formatSize(bytes)}` : '');

export const differenceCountOf = ({ kindCounts }: Overview): number =>
  Object.values(kindCounts).reduce((sum, count) => sum + count, 0);

export const describeFindings = (overview: Overview): string =>
  `${formatCount(differenceCountOf(overview), 'difference')}, ${formatNumber(overview.equalCount)} alike`;
