// Bytes that are part of no character: how they look, and how they get through the clipboard.
import type { Extension } from '@codemirror/state';
import { EditorView, highlightSpecialChars } from '@codemirror/view';
import { RAW_BYTE, valueOfRawByte } from '../../electron/ipc/contract/encodings';

function render(code: number, description: string | null, placeholder: string): HTMLElement {
  const character = String.fromCodePoint(code);
  const hex = RAW_BYTE.test(character) && valueOfRawByte(character).toString(16).toUpperCase().padStart(2, '0');
  return Object.assign(document.createElement('span'), {
    className: hex ? 'cm-rawByte' : 'cm-specialChar',
    textContent: hex || placeholder,
    title: hex ? `The byte ${hex}, which is no character in this encoding. It is saved as it is.` : description,
  });
}

/** The system's clipboard turns each into U+FFFD, so what was last copied with any is kept here too. */
let lastCopied = '';
const asOnClipboard = (text: string): string => text.replace(/\p{Cs}/gu, '\ufffd');

export const rawBytes: Extension = [
  highlightSpecialChars({ addSpecialChars: RAW_BYTE, render }),
  EditorView.clipboardOutputFilter.of((text) => {
    lastCopied = RAW_BYTE.test(text) ? text : '';
    return asOnClipboard(text);
  }),
  EditorView.clipboardInputFilter.of((text) => (text === asOnClipboard(lastCopied) ? lastCopied : text)),
];
