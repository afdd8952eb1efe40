import { cat } from './cat';
import { chmod } from './chmod';
import { completion } from './completion';
import { cp, mv } from './cp-mv';
import type { Definition } from './definition';
import { df } from './df';
import { diff } from './diff';
import { doctor } from './doctor';
import { find } from './find';
import { host } from './host';
import { ln } from './ln';
import { ls } from './ls';
import { mkdir } from './mkdir';
import { mount } from './mount';
import { open } from './open';
import { rm } from './rm';
import { shares } from './shares';
import { stat } from './stat';
import { sync } from './sync';

/** In the order of the help. */
export const COMMANDS: Definition[] = [
  open,
  shares,
  doctor,
  df,
  ls,
  stat,
  cat,
  find,
  cp,
  mv,
  rm,
  mkdir,
  ln,
  chmod,
  diff,
  sync,
  mount,
  host,
  completion,
];
