// The user's decisions. Each belongs to a span of the text, which moves as the text is edited.
// Offsets count UTF-16 units, as the text area's do.

const MOST_SNAPSHOTS = 1000;
const CONTEXT_KINDS = ["real-word", "ending", "informal"];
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
  // Each is { start, end, verdict }. A verdict is { edit, state, text, context }, and is shared with the snapshots.
  constructor(spans = []) {
    this.spans = spans;
    this.snapshots = new Map(); // by the text that they were taken of, for undo
  }

  set(start, end, verdict) {
    const known = this.spans.find((span) => span.start === start && span.end === end);
    if (known) Object.assign(known.verdict, verdict);
    else this.spans = [...apartFrom([{ start, end }], this.spans), { start, end, verdict }].sort(byStart);
  }

  // Unless the checker still has an edit there, a decision rests while its word is part of a longer one, as it is when
  // one types just before it. So does an accepted edit of a real word, once the words that made it wrong have changed.
  inForce(text, isEdit = () => false) {
    const isWord = ({ start, end }) => !PART_OF_WORD.test(text[start - 1] ?? "") && !PART_OF_WORD.test(text[end] ?? "");
    const isOutdated = ({ start, end, verdict: { edit, state, context } }) => state === "accepted" &&
      CONTEXT_KINDS.includes(edit.kind) && contextOf(text, start, end).some((word, side) => context[side] && context[side] !== word);
    return this.spans.filter((span) => isEdit(span) || (isWord(span) && !isOutdated(span)));
  }

  follow(before, after, change, mayRestore) {
    if (this.spans.length) this.remember(before);
    const restored = (mayRestore && this.snapshots.get(fingerprint(after))) || [];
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

// The word before a span and the word after it. Either may be "".
export function contextOf(text, start, end) {
  const words = (part) => part.match(/[\p{L}\p{M}]+/gu) ?? [""];
  return [words(text.slice(Math.max(start - 40, 0), start)).at(-1), words(text.slice(end, end + 40))[0]];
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
