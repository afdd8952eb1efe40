// What a tab of folders holds: one pane, or two side by side.
import { createPane, type Pane, type PaneSetup } from './pane';

/** The name of that kind of tab. */
export const FOLDERS_TAB = 'folders';

export interface Folders {
  panes: [Pane] | [Pane, Pane];
  activeIndex: number;
  /** The left pane's share of the width. */
  split: number;
}

export const activePaneOf = ({ panes, activeIndex }: Folders): Pane => panes[activeIndex] ?? panes[0];
export const otherPaneOf = ({ panes, activeIndex }: Folders): Pane | undefined => panes[1 - activeIndex];

export const createFolders = (first: PaneSetup, second?: PaneSetup): Folders => ({
  panes: second ? [createPane(first), createPane(second)] : [createPane(first)],
  activeIndex: 0,
  split: 0.5,
});
