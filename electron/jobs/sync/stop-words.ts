// Shared with the renderer, so free of Node imports.
import { formatLocation } from '../../volumes/location';
import type { SafetyStop } from '../compare/types';

export function describeStop({ kind, location, removedCount, fileCount, goneCount = 0 }: SafetyStop): {
  cause: string;
  ifConfirmed: string;
} {
  const folder = formatLocation(location);
  const [removed, all, gone] = [removedCount, fileCount, goneCount].map((count) => count.toLocaleString('en'));
  const files = `${removed} of ${all} ${fileCount === 1 ? 'file' : 'files'}`;
  const removing = removedCount > 0 ? `Going on removes ${files} from the other side.` : undefined;
  switch (kind) {
    case 'missing':
      return {
        cause: `${folder} is missing. Its disk may not be mounted.`,
        ifConfirmed: 'Going on makes it anew, and fills it from the other side.',
      };
    case 'replaced':
      return {
        cause: `${folder} has been replaced since the last sync, or its disk is not mounted.`,
        ifConfirmed: removing ?? 'Going on treats it as in a first sync, and removes nothing.',
      };
    case 'emptied':
      return {
        cause: `${folder} is empty. It has been emptied, or its disk is not mounted.`,
        ifConfirmed: removing ?? 'Going on removes no file.',
      };
    case 'most-removed':
      return {
        cause: `Most of ${folder} would be deleted${goneCount > 0 ? `, with the ${gone} that the last runs removed` : ''}.`,
        ifConfirmed: `Going on removes ${files} from it.`,
      };
  }
}
