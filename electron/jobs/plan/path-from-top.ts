import { baseName } from '../../base/paths';
import type { TransferItem } from '../types';

/** An item's path as the patterns of what is left out see it. */
export const pathFromTopOf = ({ source, isTop }: TransferItem): string => (isTop ? '/' : `/${baseName(source.path)}`);
