// CodeMirror knows one kind of line end. A file's own are kept beside the document: the usual one, which new lines
// get, and a mark on each line break that differs. A mark goes when its break is deleted, and returns on undo.
import { invertedEffects, isolateHistory } from '@codemirror/commands';
import {
  MapMode,
  RangeSet,
  RangeSetBuilder,
  RangeValue,
  StateEffect,
  StateField,
  Text,
  type EditorState,
  type Extension,
  type TransactionSpec,
} from '@codemirror/state';

export const LINE_ENDS = { '\n': 'LF', '\r\n': 'CRLF', '\r': 'CR' } as const;
export type LineEnd = keyof typeof LINE_ENDS;

class Mark extends RangeValue {
  override startSide = 1;
  override endSide = 1;
  override point = true;
  override mapMode = MapMode.TrackAfter;

  constructor(readonly end: LineEnd) {
    super();
  }
}

const MARKS = { '\n': new Mark('\n'), '\r\n': new Mark('\r\n'), '\r': new Mark('\r') };

interface LineEnds {
  usual: LineEnd;
  others: RangeSet<Mark>;
}

const replaceAll = StateEffect.define<LineEnds>();
const restoreMark = StateEffect.define<{ at: number; mark: Mark }>({
  map: ({ at, mark }, changes) => ({ at: changes.mapPos(at, 1), mark }),
});

const lineEnds = StateField.define<LineEnds>({
  create: () => ({ usual: '\n', others: RangeSet.empty as RangeSet<Mark> }),
  update(before, { changes, effects }) {
    const replacement = effects.find((effect) => effect.is(replaceAll));
    if (replacement) return replacement.value;
    const add = effects.flatMap((effect) => (effect.is(restoreMark) ? [effect.value.mark.range(effect.value.at)] : []));
    return { usual: before.usual, others: before.others.map(changes).update({ add, sort: true }) };
  },
});

const undoable = invertedEffects.of(({ startState, changes, effects }) => {
  const before = startState.field(lineEnds);
  if (effects.some((effect) => effect.is(replaceAll))) return [replaceAll.of(before)];
  const restoring: StateEffect<unknown>[] = [];
  changes.iterChangedRanges((from, to) =>
    before.others.between(from, to, (at, _, mark) => {
      if (at < to) restoring.push(restoreMark.of({ at, mark }));
    }),
  );
  return restoring;
});

/** The document for a text, and the extension that remembers its line ends. */
export function splitText(text: string): { doc: Text; extensions: Extension } {
  const lines = text.split(/\r\n?|\n/);
  const ends = (text.match(/\r\n?|\n/g) ?? []) as LineEnd[];
  const counts = { '\n': 0, '\r\n': 0, '\r': 0 };
  for (const end of ends) counts[end]++;
  const usual = (Object.keys(counts) as LineEnd[]).reduce((most, end) => (counts[end] > counts[most] ? end : most));
  const others = new RangeSetBuilder<Mark>();
  let at = -1;
  for (const [index, end] of ends.entries()) {
    at += (lines[index]?.length ?? 0) + 1;
    if (end !== usual) others.add(at, at, MARKS[end]);
  }
  const value = { usual, others: others.finish() };
  return { doc: Text.of(lines), extensions: [lineEnds.init(() => value), undoable] };
}

/** The text, with each line ending as it did. */
export function joinText(state: EditorState): string {
  const { usual, others } = state.field(lineEnds);
  const parts = [];
  let from = 0;
  for (const cursor = others.iter(); cursor.value; from = cursor.from + 1, cursor.next()) {
    parts.push(state.doc.sliceString(from, cursor.from, usual), cursor.value.end);
  }
  return parts.join('') + state.doc.sliceString(from, undefined, usual);
}

export function sameText(a: EditorState, b: EditorState): boolean {
  if (!a.doc.eq(b.doc)) return false;
  const [first, second] = [a.field(lineEnds), b.field(lineEnds)];
  return (first.usual === second.usual && first.others === second.others) || joinText(a) === joinText(b);
}

export function describeLineEnds(state: EditorState): { usual: LineEnd; mixed: boolean } {
  const { usual, others } = state.field(lineEnds);
  return { usual, mixed: others.size > 0 };
}

export const convertLineEnds = (usual: LineEnd): TransactionSpec => ({
  effects: replaceAll.of({ usual, others: RangeSet.empty as RangeSet<Mark> }),
  annotations: isolateHistory.of('full'),
});
