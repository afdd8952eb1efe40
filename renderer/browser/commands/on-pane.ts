import type { Location } from '../../../electron/ipc/contract/location';
import type { Command } from '../../core/commands';
import type { Target } from '../../core/target';
import { activePane } from '../navigation';
import type { Pane } from '../pane/pane';

type PaneCommand = Omit<Command, 'enabled' | 'checked' | 'run'> & {
  enabled?: (pane: Pane, target: Target) => boolean;
  checked?: (pane: Pane) => boolean;
  run: (pane: Pane, target: Target) => unknown;
};

/** A command that needs a pane, and is disabled in other kinds of tab. */
export function onPane({ enabled, checked, run, ...rest }: PaneCommand): Command {
  const withPane =
    <Result>(action: (pane: Pane, target: Target) => Result) =>
    (target: Target) => {
      const pane = activePane();
      return pane !== undefined && action(pane, target);
    };
  return {
    ...rest,
    enabled: withPane(enabled ?? (() => true)),
    ...(checked && { checked: withPane(checked) }),
    run: withPane(run),
  };
}

/** The one folder that is selected, or with nothing selected the one that is shown. */
export const folderMeant = ({ count, first, folder }: Target): Location | undefined =>
  count === 0 ? folder : count === 1 && first?.isFolder ? first.location : undefined;
