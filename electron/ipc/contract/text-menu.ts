import * as z from 'zod/mini';
import { call, defineContract, event } from './core/define';

const actionSchema = z.enum(['undo', 'redo', 'cut', 'copy', 'paste', 'selectAll']);
export type TextAction = z.infer<typeof actionSchema>;

export const textMenuContract = defineContract('textMenu', {
  /** Opens the menu at a point of the page, and tells what is chosen. An action that is not named is left out. */
  chosen: event(
    z.object({ x: z.number(), y: z.number(), enabled: z.partialRecord(actionSchema, z.boolean()) }),
  ).gives<TextAction>(),
  /** Does it to whatever has the focus. The page may not read the clipboard itself. */
  perform: call(actionSchema).gives(),
});
