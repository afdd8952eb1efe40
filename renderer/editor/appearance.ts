// CodeMirror in the window's own colours, which follow the desktop's theme by themselves.
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { EditorState, type Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { styleNonce } from '../core/nonce';

const BORDER = '1px solid var(--border)';
const CONTROL = {
  height: '24px',
  margin: '2px 4px 2px 0',
  padding: '0 var(--space-2)',
  border: '1px solid var(--border-strong)',
  borderRadius: 'var(--radius)',
  fontSize: 'var(--font-size-small)',
  verticalAlign: 'middle',
};

const theme = EditorView.theme({
  '&': { height: '100%', backgroundColor: 'var(--surface)', color: 'var(--text)' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--font-mono)', lineHeight: '1.5' },
  '.cm-content': { userSelect: 'text', cursor: 'text' },
  '.cm-line': { paddingLeft: 'var(--space-2)' },
  '.cm-cursor, .cm-dropCursor': { borderLeftColor: 'var(--text)' },
  '.cm-gutters': { backgroundColor: 'var(--surface-chrome)', color: 'var(--text-muted)', borderColor: 'var(--border)' },
  '.cm-lineNumbers .cm-gutterElement': { minWidth: '36px', padding: '0 var(--space-2)' },
  '.cm-activeLine': { backgroundColor: 'transparent' },
  '&.cm-focused .cm-activeLine, .cm-activeLineGutter': { backgroundColor: 'var(--hover)' },
  '.cm-selectionBackground': { background: 'var(--selection)' },
  '&.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground': { background: 'var(--selection)' },
  '&.cm-focused .cm-matchingBracket': { backgroundColor: 'var(--pressed)' },
  '.cm-searchMatch': { backgroundColor: 'var(--warning-surface)', outline: '1px solid var(--border-strong)' },
  '.cm-searchMatch-selected': { backgroundColor: 'var(--selection)', outline: '1px solid var(--accent)' },
  '.cm-specialChar': { color: 'var(--danger)' },
  '.cm-rawByte': {
    margin: '0 1px',
    padding: '0 2px',
    borderRadius: '3px',
    backgroundColor: 'var(--danger-surface)',
    color: 'var(--danger)',
    fontSize: '85%',
  },

  '.cm-panels': { zIndex: 1, backgroundColor: 'var(--surface-chrome)', color: 'inherit' },
  '.cm-panels-top': { borderBottom: BORDER },
  '.cm-panels-bottom': { borderTop: BORDER },
  '.cm-panel.cm-search, .cm-dialog': { padding: 'var(--space-1) 32px var(--space-1) var(--space-3)' },
  '.cm-panel .cm-textfield': { ...CONTROL, width: '170px', backgroundColor: 'var(--surface-field)' },
  // A narrow window has no room for it, and Ctrl+Shift+L does the same.
  '.cm-search [name=select]': { display: 'none' },
  '.cm-textfield::placeholder': { color: 'var(--text-muted)' },
  '.cm-panel .cm-button, .cm-panel .cm-button:active': { ...CONTROL, background: 'var(--surface-raised)' },
  '.cm-panel.cm-search label, .cm-dialog label': { margin: '0 0 0 6px', fontSize: 'var(--font-size-small)' },
  '.cm-panel.cm-search input[type=checkbox]': { margin: '0 4px 0 0', verticalAlign: '-2px' },
  '.cm-panel.cm-search [name=close], .cm-dialog-close': { top: '6px', right: '6px', width: '24px', height: '24px' },
});

const highlighting = HighlightStyle.define([
  { tag: [tags.keyword, tags.tagName, tags.link, tags.url], color: 'var(--accent)' },
  { tag: [tags.string, tags.regexp, tags.inserted, tags.monospace], color: 'var(--success)' },
  { tag: [tags.number, tags.bool, tags.atom, tags.null, tags.escape, tags.deleted], color: 'var(--danger)' },
  {
    tag: [tags.typeName, tags.className, tags.attributeName, tags.definition(tags.propertyName)],
    color: 'var(--warning)',
  },
  { tag: [tags.function(tags.variableName), tags.function(tags.propertyName)], color: 'var(--warning)' },
  { tag: [tags.comment, tags.meta], color: 'var(--text-muted)' },
  { tag: tags.emphasis, fontStyle: 'italic' },
  { tag: [tags.heading, tags.strong], fontWeight: 'bold' },
]);

const phrases = EditorState.phrases.of({
  next: 'Next',
  previous: 'Previous',
  'match case': 'Match case',
  regexp: 'Regex',
  'by word': 'Whole word',
  replace: 'Replace',
  'replace all': 'Replace All',
  close: 'Close',
  go: 'Go',
});

export const appearance: Extension = [
  EditorView.cspNonce.of(styleNonce),
  theme,
  syntaxHighlighting(highlighting),
  phrases,
];
