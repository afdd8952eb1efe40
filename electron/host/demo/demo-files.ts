import { chime, seascape } from './demo-media';

const lines = (...text: string[]): string => `${text.join('\n')}\n`;

export const demoFiles = (): Record<string, string | Buffer> => ({
  'Welcome.md': lines(
    '# Welcome aboard',
    '',
    'This is the demo share: an ordinary folder, served to Gangway the way VirtualBox serves a shared folder.',
    "In a VirtualBox guest you see the host's shares here instead.",
    '',
    '- Drag files between the panes to copy them.',
    '- Press Space to preview a picture or a sound.',
    '- Open a text file, change it and save it.',
    '',
    'Change whatever you like. To start afresh, delete the whole folder.',
  ),
  'Documents/Packing list.txt': lines('Charts', 'Compass', 'Oilskins', 'Spare rope', 'Tea, and more tea'),
  'Documents/Tides.csv': lines('day,high water,metres', 'Monday,06:12,4.1', 'Tuesday,06:58,4.3', 'Wednesday,07:41,4.4'),
  'Documents/Crème brûlée.md': lines(
    '# Crème brûlée',
    '',
    '50 cl de crème, 5 jaunes d’œufs, 80 g de sucre, une gousse de vanille.',
    '',
    'Cuire une heure à 100 °C, laisser refroidir, puis caraméliser.',
  ),
  'Documents/Greetings/こんにちは.txt': lines('ようこそ。'),
  'Documents/Greetings/Привет.txt': lines('Добро пожаловать на борт.'),
  'Documents/Greetings/Ahoy ⛵.txt': lines('Fair winds! 🌊'),
  'Music/Chime.wav': chime(),
  'Pictures/Dawn.png': seascape([96, 140, 210], [255, 214, 170], 0.3),
  'Pictures/Noon.png': seascape([40, 120, 220], [190, 228, 250], 0.5),
  'Pictures/Sunset.png': seascape([58, 44, 110], [255, 138, 76], 0.7),
  'Projects/knots/package.json': lines('{', '  "name": "knots",', '  "version": "1.0.0",', '  "type": "module"', '}'),
  'Projects/knots/.gitignore': lines('node_modules'),
  'Projects/knots/run.sh': lines('#!/bin/sh', 'exec node "$(dirname "$0")/src/convert.js" "$@"'),
  'Projects/knots/src/convert.js': lines(
    'const KILOMETRES_PER_NAUTICAL_MILE = 1.852;',
    '',
    'const knots = Number(process.argv[2] ?? 12);',
    'console.log(`${knots} knots is ${(knots * KILOMETRES_PER_NAUTICAL_MILE).toFixed(1)} km/h`);',
  ),
});
