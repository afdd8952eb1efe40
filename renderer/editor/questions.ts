// What the editor does that may need an answer from the user.
import { defineAsyncComponent } from 'vue';
import type { TextSaveOutcome } from '../../electron/ipc/contract/editor';
import { ENCODINGS, plainFormat, type Encoding, type TextFormat } from '../../electron/ipc/contract/encodings';
import { formatLocation, nameOf, sameLocation, type Location } from '../../electron/ipc/contract/location';
import { ask, openDialog } from '../core/dialogs';
import { formatCount, formatName } from '../core/format';
import { showToast } from '../core/toasts';
import { documents } from './api';
import EncodingDialog from './EncodingDialog.vue';
import SaveAsDialog from './SaveAsDialog.vue';
import type { EditorSession, SaveRequest } from './session';

const CompareDialog = defineAsyncComponent(() => import('./CompareDialog.vue'));

type Outcome<Kind> = Extract<TextSaveOutcome, { kind: Kind }>;

const quotedName = (location: Location): string => `“${formatName(nameOf(location))}”`;

/** Says whether the text was saved. */
export async function save(session: EditorSession, request: SaveRequest = {}): Promise<boolean> {
  const outcome = await session.write(request);
  switch (outcome?.kind) {
    case undefined:
      return false;
    case 'saved':
      return true;
    case 'conflict':
      return request.location ? askToReplace(session, request, request.location, outcome) : compare(session, request);
    case 'unencodable':
      return askAboutMisfits(session, request, outcome);
    case 'swallowed':
      session.buffer.point(outcome.line);
      showToast({
        tone: 'error',
        title: `Could not save ${quotedName(session.state.location)}.`,
        detail: `Line ${outcome.line} has part of a character, shown in red, which would garble the text after it. Delete that part.`,
      });
      return false;
  }
}

async function askAboutMisfits(
  session: EditorSession,
  request: SaveRequest,
  { misfits, count }: Outcome<'unencodable'>,
) {
  const { encoding } = request.format ?? session.state.format;
  const listed = misfits.map(({ character, line }) => `${formatName(character)} (line ${line})`).join(', ');
  const more = count > misfits.length ? ` and ${formatCount(count - misfits.length, 'other')}` : '';
  const doubt = session.state.guessed
    ? ' Its encoding is a guess: convert it only if all of the text looks right.'
    : '';
  const choice = await ask({
    title: `${ENCODINGS[encoding][0]} cannot hold ${formatCount(count, 'character')}`,
    message: `It has no code for ${listed}${more}. Change the text, or save the whole file as UTF-8.${doubt}`,
    choices: [
      { value: 'show', label: 'Show in Text', look: 'primary' },
      { value: 'utf-8', label: 'Save as UTF-8' },
    ],
  });
  if (choice === 'show' && misfits[0]) session.buffer.point(misfits[0].line, misfits[0].character);
  return choice === 'utf-8' && save(session, { ...request, format: plainFormat('utf-8') });
}

async function askToReplace(
  session: EditorSession,
  request: SaveRequest,
  location: Location,
  { found }: Outcome<'conflict'>,
) {
  const choice = await ask({
    title: `Replace ${quotedName(location)}?`,
    message: `${formatName(formatLocation(location))} already exists, and what it holds would be lost.`,
    choices: [{ value: 'replace', label: 'Replace', look: 'danger' }],
  });
  return choice === 'replace' && save(session, { ...request, over: { fingerprint: found } });
}

/** Shows the file beside the text, and lets the user choose between them. Says whether nothing is unsaved then. */
export async function compare(session: EditorSession, request: SaveRequest = {}): Promise<boolean> {
  const { location } = session.state;
  const found = (await documents.call('newerVersion', { location }))?.fingerprint;
  if (found === undefined) {
    const choice = await ask({
      title: `${quotedName(location)} has been deleted`,
      message: 'It was deleted or moved after you opened it. Your text is still here.',
      choices: [{ value: 'save', label: 'Save It Again', look: 'primary' }],
    });
    return choice === 'save' && save(session, { ...request, over: { fingerprint: undefined } });
  }
  const theirs = await session.read().catch(() => undefined);
  const choice = await openDialog<'mine' | 'theirs' | 'both'>(CompareDialog, {
    location,
    theirs: theirs?.text,
    mine: session.buffer.snapshot().text,
    bothLabel: 'Save Mine As…',
  });
  if (choice === 'mine') return save(session, { ...request, over: { fingerprint: theirs?.fingerprint ?? found } });
  if (choice === 'both') return saveAs(session, await documents.call('freeName', location).catch(() => location));
  if (choice === 'theirs') await session.reload();
  return choice === 'theirs';
}

export async function saveAs(session: EditorSession, proposal = session.state.location): Promise<boolean> {
  const location = await openDialog<Location>(SaveAsDialog, { from: session.state.location, proposal });
  if (!location) return false;
  return save(
    session,
    sameLocation(location, session.state.location) ? {} : { location, over: { fingerprint: undefined } },
  );
}

async function mayDropEdits(session: EditorSession): Promise<boolean> {
  if (!session.modified) return true;
  const choice = await ask({
    title: `Discard your changes to ${quotedName(session.state.location)}?`,
    message: 'The file will be read again, and what you have not saved will be lost.',
    choices: [{ value: 'discard', label: 'Discard', look: 'danger' }],
  });
  return choice === 'discard';
}

export async function revert(session: EditorSession, encoding?: Encoding): Promise<void> {
  if (await mayDropEdits(session)) await session.reload(encoding);
}

export async function chooseEncoding(session: EditorSession): Promise<void> {
  const { format: current, guessed } = session.state;
  const answer = await openDialog<{ action: 'reopen' | 'convert'; format: TextFormat }>(EncodingDialog, {
    current,
    guessed,
  });
  if (answer?.action === 'convert') await save(session, { format: answer.format });
  else if (answer) await revert(session, answer.format.encoding);
}

/** Before the tab closes or Gangway quits. Says whether it may. */
export async function settle(session: EditorSession, why: 'close' | 'quit'): Promise<boolean> {
  await session.drafts.now();
  if (!session.modified) return true;
  const mayKeep = why === 'quit' && !session.state.draftProblem;
  const choice = await ask({
    title: `Save your changes to ${quotedName(session.state.location)}?`,
    message: mayKeep
      ? 'If you keep them for later, they return when Gangway next starts.'
      : 'They will be lost unless you save them.',
    choices: [
      { value: 'discard', label: 'Discard', look: 'danger' },
      ...(mayKeep ? [{ value: 'keep', label: 'Keep for Later' } as const] : []),
      { value: 'save', label: 'Save', look: 'primary' },
    ],
  });
  if (choice === 'save') return (await save(session)) && settle(session, why);
  if (choice === 'discard') await session.discard();
  // Something else may yet stop the quit, and the tab would be left blank.
  if (choice === 'discard' && why === 'quit') void session.start();
  return choice !== undefined;
}
