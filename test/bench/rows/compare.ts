// Compare Panes, with a row for each of 100,000 files that only the share has.
import fs from 'node:fs';
import { join } from 'node:path';
import type { Bench } from '../bench';
import { count, sideBySide, type Figure } from '../figures';
import { FILES_PER_FOLDER, writeFlatFolder } from '../samples';
import { ScratchShare } from '../share';
import { figureOf, prepareWindow } from './window';

export async function* windowCompare(bench: Bench): AsyncIterable<Figure> {
  const [folder, entryCount] = ['compared', 100_000];
  const share = await ScratchShare.open(bench);
  for (let index = 0; index < entryCount / FILES_PER_FOLDER; index++) {
    writeFlatFolder(bench.path(`${folder}/dir${index}`), FILES_PER_FOLDER);
    // A folder that the guest lacked would be a single row.
    fs.mkdirSync(join(bench.env.HOME!, folder, `dir${index}`), { recursive: true });
  }
  await share.moveIn(bench.path(folder), folder);
  const play = await prepareWindow(bench, share);
  const [runs] = await sideBySide(bench.rounds(5), () => play({ scene: 'compare', folder, entryCount }));
  yield figureOf(runs, `${count(entryCount)} differences in the window: compared and listed`, 'listedMs');
  yield figureOf(runs, '… longest frame meanwhile', 'comparingFrameMs', 50);
  yield figureOf(runs, '… longest frame, scrolling and turning all arrows', 'frameMs', 50);
  yield figureOf(runs, '… all arrows turned', 'turnedMs');
}
