// The user's decisions. Each belongs to a span of the text, which moves as the text is edited.
// Offsets count UTF-16 units, as the text area's do.

const MOST_SNAPSHOTS = 1000;
const PART_OF_WORD = /^(?!\p{sc=Han})[\p{L}\p{M}\p{N}]/u;

// What an edit replaced. Comparing the texts cannot tell which of two equal words is new, but the selection can.
export function changeOf(before, after, selection, caret) {
  let start = 0, kept = 0;
  const mostKept = Math.min(after.length - caret, before.length - selection.end);
  while (kept < mostKept && before.at(-1 - kept) === after.at(-1 - kept)) kept++;
  const mostStart = Math.min(before.length - kept, after.length - kept, selection.start);
  while (start < mostStart && before[start] === after[start]) start++;
  return { start, end: before.length - kept, growth: after.length - before.length };
}

export class Decisions {
  // Each is { start, end, verdict }. A verdict is { edit, state, text }, and is shared with the snapshots.
  constructor(spans = []) {
    this.spans = spans;
    this.snapshots = new Map(); // by the text that they were taken of, for undo
  }

  set(start, end, verdict) {
    const known = this.spans.find((span) => span.start === start && span.end === end);
    if (known) Object.assign(known.verdict, verdict);
    else this.spans = [...apartFrom([{ start, end }], this.spans), { start, end, verdict }].sort(byStart);
  }

  // A decision rests while its word is part of a longer one, as it is when one types just before it.
  inForce(text, isEdit = () => false) {
    const isWord = ({ start, end }) => !PART_OF_WORD.test(text[start - 1] ?? "") && !PART_OF_WORD.test(text[end] ?? "");
    return this.spans.filter((span) => isWord(span) || isEdit(span));
  }

  follow(before, after, change, isUndo) {
    if (this.spans.length) this.remember(before);
    const restored = (isUndo && this.snapshots.get(fingerprint(after))) || [];
    const verdicts = new Set(restored.map((span) => span.verdict));
    const moved = this.spans
      .filter((span) => !verdicts.has(span.verdict))
      .flatMap((span) => movedSpan(span, change));
    this.spans = [...restored, ...apartFrom(restored, moved)].sort(byStart);
  }

  remember(text) {
    const key = fingerprint(text);
    this.snapshots.delete(key);
    this.snapshots.set(key, this.spans);
    if (this.snapshots.size > MOST_SNAPSHOTS) this.snapshots.delete(this.snapshots.keys().next().value);
  }
}

// Those of `spans` that overlap none of `taken`. Both are in order.
export function apartFrom(taken, spans) {
  let at = 0;
  return spans.filter(({ start, end }) => {
    while (at < taken.length && taken[at].end <= start) at++;
    return at === taken.length || taken[at].start >= end;
  });
}

export function byStart(one, other) {
  return one.start - other.start;
}

// None if the edit has changed the span.
function movedSpan({ start, end, verdict }, change) {
  if (start < change.end && change.start < end) return [];
  const shift = start >= change.end ? change.growth : 0;
  return [{ start: start + shift, end: end + shift, verdict }];
}

function fingerprint(text) {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return `${text.length} ${hash}`;
}
