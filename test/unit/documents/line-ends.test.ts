import { history, isolateHistory, redo, undo } from '@codemirror/commands';
import { EditorState, type TransactionSpec } from '@codemirror/state';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { convertLineEnds, describeLineEnds, joinText, sameText, splitText } from '../../../renderer/editor/line-ends';

function editorOn(text: string) {
  const { doc, extensions } = splitText(text);
  const editor = {
    state: EditorState.create({ doc, extensions: [extensions, history()] }),
    dispatch: (transaction) => void (editor.state = transaction.state),
    apply: (spec: TransactionSpec) => editor.dispatch(editor.state.update(spec)),
  };
  return editor;
}

const texts = fc.string({ unit: fc.constantFrom('a', 'b', '\n', '\r\n', '\r'), maxLength: 30, size: 'max' });
const edits = fc.array(
  fc.record({
    at: fc.nat(),
    length: fc.nat(3),
    insert: fc.constantFrom('', '', 'x', '\n', 'y\nz'),
    apart: fc.boolean(),
  }),
  { maxLength: 8 },
);

test('edits change no line end but those they delete, and undo and redo bring back each one', () => {
  fc.assert(
    fc.property(texts, edits, (text, steps) => {
      const editor = editorOn(text);
      const { usual } = describeLineEnds(editor.state);
      const model: string[] = text.match(/\r\n|./gs) ?? [];
      for (const { at, length, insert, apart } of steps) {
        const from = at % (model.length + 1);
        const to = Math.min(model.length, from + length);
        editor.apply({ changes: { from, to, insert }, annotations: apart ? isolateHistory.of('full') : [] });
        model.splice(from, to - from, ...[...insert].map((typed) => (typed === '\n' ? usual : typed)));
        expect(joinText(editor.state)).toBe(model.join(''));
      }
      while (undo(editor));
      expect(joinText(editor.state)).toBe(text);
      while (redo(editor));
      expect(joinText(editor.state)).toBe(model.join(''));
    }),
    { numRuns: 1000 },
  );
});

test.each([
  ['', '\n', false],
  ['a\r\nb', '\r\n', false],
  ['a\rb\r', '\r', false],
  ['a\nb\r\nc\r\n', '\r\n', true],
])('%j has the usual line end %j', (text, usual, mixed) => {
  expect(describeLineEnds(editorOn(text).state)).toEqual({ usual, mixed });
});

test('converting line ends is an edit that can be undone', () => {
  const editor = editorOn('a\nb\r\nc\rd');
  const opened = editor.state;
  editor.apply(convertLineEnds('\r\n'));
  expect([joinText(editor.state), sameText(opened, editor.state)]).toEqual(['a\r\nb\r\nc\r\nd', false]);
  undo(editor);
  expect([joinText(editor.state), sameText(opened, editor.state)]).toEqual(['a\nb\r\nc\rd', true]);
});
