import type { WebContents } from 'electron';
import { URI_LIST, writeFileList } from './clipboard-formats';
import { hasOldDesktopSupport, isOnWayland } from './compatibility';
import { dragIcon } from './drag-icon';
import { dragFromPage } from './electron25/wayland-drag';
import { inUtf8Locale } from './utf8-locale';

/** Hands a drag to the desktop. The mouse button must be down. Resolves when the drag is over. */
export async function dragFiles(contents: WebContents, files: string[]): Promise<void> {
  const [file] = files;
  if (file === undefined) return;
  if (hasOldDesktopSupport() && isOnWayland())
    await dragFromPage(contents, files, writeFileList({ operation: 'copy', paths: files })[URI_LIST]);
  else inUtf8Locale(() => contents.startDrag({ file, files, icon: dragIcon() }));
}
