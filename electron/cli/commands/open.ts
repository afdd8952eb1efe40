import { formatLocation, type Location } from '../../volumes/location';
import { addOpenCommand } from '../window/window-arguments';
import type { Definition, Globals, Task } from './definition';

const globalWords = ({ host, shares, options }: Globals) => [
  ...(host === undefined ? [] : ['--host', host]),
  ...shares.flatMap((share) => ['--share', share]),
  ...(options === '' ? [] : ['-o', options]),
];

export const opening = (location?: Location): Task => ({
  unlogged: true,
  run: async (globals) =>
    (await import('../window/open-window')).openWindow([
      ...globalWords(globals),
      'open',
      ...(location === undefined ? [] : ['--', formatLocation(location)]),
    ]),
});

export const open: Definition = (program, accept) => addOpenCommand(program, (location) => accept(opening(location)));
