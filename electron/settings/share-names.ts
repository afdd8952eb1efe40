// The host matches share names in any letter case. The renderer runs this too, so it imports nothing from Node.
import { nameKey } from '../base/identity';

export const shareKey = (name: string): string => nameKey(name, 'ignore-case');

export const isSameShare = (a: string, b: string): boolean => shareKey(a) === shareKey(b);
