import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands';
import { bracketMatching, indentUnit, LanguageDescription } from '@codemirror/language';
import { languages } from '@codemirror/language-data';
import { search, searchKeymap } from '@codemirror/search';
import { EditorState, type Extension } from '@codemirror/state';
import {
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  keymap,
  lineNumbers,
} from '@codemirror/view';
import { appearance } from './appearance';
import { rawBytes } from './raw-bytes';

/** The highlighting that a file's name calls for. Each language is fetched when first needed. */
export async function languageFor(name: string): Promise<Extension> {
  const language =
    LanguageDescription.matchFilename(languages, name) ??
    LanguageDescription.matchFilename(languages, name.toLowerCase());
  // Only the grammar: a language's other helpers type things that the user did not, such as closing tags.
  return (await language?.load())?.language ?? [];
}

const shown = (label: string): Extension => [
  appearance,
  rawBytes,
  lineNumbers(),
  drawSelection(),
  EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
];

export const forReading = (label: string): Extension => [
  shown(label),
  EditorState.readOnly.of(true),
  EditorView.lineWrapping,
];

/** The file's first indentation. */
const indentationOf = (text: string): string => /^(\t| {2,8}(?=\S))/m.exec(text)?.[1] ?? '  ';

export const forEditing = (label: string, text: string): Extension => [
  shown(label),
  history(),
  highlightActiveLine(),
  highlightActiveLineGutter(),
  bracketMatching(),
  search({ top: true }),
  indentUnit.of(indentationOf(text)),
  EditorState.allowMultipleSelections.of(true),
  // CodeMirror would read a dropped file into the text, as UTF-8 whatever it is.
  EditorView.domEventHandlers({ drop: ({ dataTransfer }) => Boolean(dataTransfer?.files.length) }),
  keymap.of([...searchKeymap, ...historyKeymap, ...defaultKeymap, indentWithTab]),
];
