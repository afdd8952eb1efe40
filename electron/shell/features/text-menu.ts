// The menu of a text field is the system's. One drawn in the page would take the focus, which ends a rename, and could
// not lie above a modal dialog.
import { Menu, type MenuItemConstructorOptions } from 'electron';
import { textMenuContract, type TextAction } from '../../ipc/contract/text-menu';
import { serve } from '../../ipc/server';
import { defineShellFeature } from '../feature';

const GROUPS: [action: TextAction, label: string, keys: string][][] = [
  [
    ['undo', '&Undo', 'Ctrl+Z'],
    ['redo', '&Redo', 'Ctrl+Shift+Z'],
  ],
  [
    ['cut', 'Cu&t', 'Ctrl+X'],
    ['copy', '&Copy', 'Ctrl+C'],
    ['paste', '&Paste', 'Ctrl+V'],
  ],
  [['selectAll', 'Select &All', 'Ctrl+A']],
];

export default defineShellFeature({
  start: ({ window }) => [
    serve(textMenuContract, {
      chosen({ x, y, enabled }, emit) {
        // Electron drops a line that has nothing on one side.
        const template = GROUPS.flatMap((group): MenuItemConstructorOptions[] => [
          { type: 'separator' },
          ...group
            .filter(([action]) => action in enabled)
            .map(([action, label, accelerator]) => ({
              label,
              accelerator,
              enabled: enabled[action],
              click: () => emit(action),
            })),
        ]);
        const menu = Menu.buildFromTemplate(template);
        menu.popup({ window, x: Math.round(x), y: Math.round(y) });
        return () => window.isDestroyed() || menu.closePopup(window);
      },
      perform: (action) => window.webContents[action](),
    }),
  ],
});
