// The text in an editor: CodeMirror's view, and whether it differs from what was last saved. It knows of no file.
import { gotoLine, openSearchPanel } from '@codemirror/search';
import { Compartment, EditorState, type Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { shallowReactive } from 'vue';
import { appearance } from './appearance';
import { forEditing, languageFor } from './extensions';
import { convertLineEnds, describeLineEnds, joinText, sameText, splitText, type LineEnd } from './line-ends';

export interface Snapshot {
  text: string;
  /** Call it once that text is in the file. Typing may have gone on meanwhile. */
  markSaved: () => void;
}

interface Shown {
  modified: boolean;
  line: number;
  column: number;
  lineEnds: { usual: LineEnd; mixed: boolean };
  wrapped: boolean;
}

export class TextBuffer {
  readonly view = new EditorView({ extensions: appearance });
  readonly shown = shallowReactive<Shown>({
    modified: false,
    line: 1,
    column: 1,
    lineEnds: { usual: '\n', mixed: false },
    wrapped: false,
  });
  #saved: EditorState | undefined;
  #language: Extension = [];
  readonly #settings = new Compartment();
  readonly #onEdit: () => void;

  constructor(onEdit: () => void) {
    this.#onEdit = onEdit;
  }

  /** Begins again with another text and no history, near where the user was. */
  reset(text: string, { isSaved }: { isSaved: boolean }): void {
    const { doc, extensions } = splitText(text);
    const { scrollTop, scrollLeft } = this.view.scrollDOM;
    const listener = EditorView.updateListener.of(({ transactions, startState, state }) => {
      if (transactions.length === 0) return;
      const isEdit = !sameText(startState, state);
      this.#refresh();
      if (isEdit) this.#onEdit();
    });
    const state = EditorState.create({
      doc,
      selection: { anchor: Math.min(this.view.state.selection.main.head, doc.length) },
      extensions: [extensions, forEditing('Text', text), this.#settings.of(this.#currentSettings()), listener],
    });
    this.#saved = isSaved ? state : undefined;
    this.view.setState(state);
    this.view.scrollDOM.scrollTo(scrollLeft, scrollTop);
    this.#refresh();
  }

  snapshot(): Snapshot {
    const { state } = this.view;
    const markSaved = (): void => {
      this.#saved = state;
      this.#refresh();
    };
    return { text: joinText(state), markSaved };
  }

  async highlightAs(name: string): Promise<void> {
    this.#language = await languageFor(name);
    this.#applySettings();
  }

  toggleWrap(): void {
    this.shown.wrapped = !this.shown.wrapped;
    this.#applySettings();
  }

  convertLineEnds(end: LineEnd): void {
    this.view.dispatch(convertLineEnds(end));
  }

  find(): void {
    openSearchPanel(this.view);
  }

  askForLine(): void {
    gotoLine(this.view);
  }

  /** Selects the text where it first stands in that line, or else goes to the line's start. */
  point(lineNumber: number, text = ''): void {
    const { doc } = this.view.state;
    const line = doc.line(Math.min(lineNumber, doc.lines));
    const at = line.text.indexOf(text);
    const anchor = line.from + Math.max(0, at);
    this.view.dispatch({
      selection: { anchor, head: at < 0 ? anchor : anchor + text.length },
      effects: EditorView.scrollIntoView(anchor, { y: 'center' }),
    });
  }

  #currentSettings(): Extension {
    return [this.#language, this.shown.wrapped ? EditorView.lineWrapping : []];
  }

  #applySettings(): void {
    this.view.dispatch({ effects: this.#settings.reconfigure(this.#currentSettings()) });
  }

  #refresh(): void {
    const { state } = this.view;
    const { head } = state.selection.main;
    const line = state.doc.lineAt(head);
    Object.assign(this.shown, {
      modified: !this.#saved || !sameText(this.#saved, state),
      line: line.number,
      column: head - line.from + 1,
      lineEnds: describeLineEnds(state),
    });
  }
}
