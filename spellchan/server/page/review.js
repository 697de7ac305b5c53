// The result: the text with its marks, and the card of the current edit.
// The user's text only ever enters the page as text nodes, so pasted markup stays text.

import { apartFrom, byStart, contextOf } from "./decisions.js";

const KINDS = {
  "real-word": "Wrong word here", split: "Missing space", merge: "Broken word", stray: "Stray mark", doubled: "Doubled word",
  ending: "Wrong ending", capital: "Capital letter", variant: "Regional spelling", informal: "Informal word",
};
const STATES = { open: "not yet reviewed", accepted: "accepted", rejected: "kept as written" };

export const $ = (id) => document.getElementById(id);
const percent = (p) => (p < 0.005 ? "<1%" : `${Math.min(Math.round(100 * p), 99)}%`);
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

// The second click of a double click would decide the next edit unseen.
export function onSingleClick(button, action) {
  button.addEventListener("click", (event) => event.detail > 1 || action());
}

export class Review {
  text = "";
  items = []; // { start, end, edit, verdict, mark }, where an open one has no verdict
  followUps = []; // such as a title's longer underline
  unknownCount = 0;
  current = -1;
  place = null; // the offset of the edit that the user last went to
  isStale = false;

  constructor(decisions, onDecision) {
    this.decisions = decisions;
    this.onDecision = onDecision;
  }

  // A decision outlasts the server's opinion of its word.
  show(text, { edits, unknown }) {
    const found = new Map(edits.map((edit) => [`${edit.start} ${edit.end}`, edit]));
    const inForce = this.decisions.inForce(text, ({ start, end }) => found.has(`${start} ${end}`));
    const decided = inForce.map(({ start, end, verdict }) => {
      const edit = found.get(`${start} ${end}`);
      if (edit?.choices.some((choice) => choice.text === verdict.text)) verdict.edit = edit;
      return { start, end, edit: verdict.edit, verdict };
    });
    const open = apartFrom(decided, edits.filter((edit) => !edit.isFollowUp));
    this.text = text;
    this.items = [...decided, ...open.map((edit) => ({ start: edit.start, end: edit.end, edit }))].sort(byStart);
    this.followUps = edits.filter((edit) => edit.isFollowUp);
    this.render(apartFrom(this.items, unknown));
  }

  render(unknown) {
    const hadFocus = $("result").contains(document.activeElement) || $("card").contains(document.activeElement);
    const { scrollTop } = $("result");
    const nodes = document.createDocumentFragment();
    let done = 0;
    this.current = -1;
    this.items.forEach((item, index) => {
      item.mark = element("span", element("del", item.edit.original), element("ins"), element("small"));
      item.mark.setAttribute("role", "button");
      item.mark.addEventListener("focus", () => this.select(index));
      item.mark.addEventListener("click", () => this.move(index));
      this.draw(item);
    });
    for (const { start, end, mark } of [...this.items, ...unknown].sort(byStart)) {
      nodes.append(this.text.slice(done, start), mark ?? unknownMark(this.text.slice(start, end)));
      done = end;
    }
    if (done < this.text.length) nodes.append(this.text.slice(done));
    $("result").replaceChildren(nodes);
    $("result").scrollTop = scrollTop;
    this.unknownCount = unknown.length;
    const next = this.items.findIndex((item) => (this.place === null ? !item.verdict : item.end > this.place));
    this.select(next < 0 ? this.items.length - 1 : next);
    if (hadFocus) this.items[this.current]?.mark.focus({ preventScroll: true });
  }

  setStale(isStale) {
    this.isStale = isStale;
    $("result").ariaBusy = isStale;
    $("copy").disabled = isStale || !this.text;
    for (const button of $("card").querySelectorAll("button")) button.disabled = isStale;
  }

  summary() {
    const open = this.items.filter((item) => !item.verdict).length;
    const parts = this.items.length ? [counted(this.items.length, "edit"), open ? `${open} to review` : "all reviewed"] : [];
    if (this.unknownCount) parts.push(counted(this.unknownCount, "unknown word"));
    return parts.join(" · ");
  }

  draw(item) {
    const state = item.verdict?.state ?? "open";
    const choice = choiceOf(item);
    const isCurrent = item === this.items[this.current];
    item.mark.className = `edit ${state}${isCurrent ? " current" : ""}`;
    item.mark.tabIndex = isCurrent ? 0 : -1;
    item.mark.ariaLabel = `${item.edit.original} to ${choice.text || "nothing"}, ${percent(choice.probability)}, ${STATES[state]}`;
    item.mark.children[1].textContent = choice.text; // new elements would lose a click that has begun on the old
    item.mark.children[2].textContent = percent(choice.probability);
  }

  select(index) {
    const previous = this.items[this.current];
    const item = this.items[index];
    if (item && item === previous) return;
    this.current = index;
    $("card").hidden = !item;
    if (previous) this.draw(previous);
    if (item) this.drawCurrent();
  }

  drawCurrent() {
    const item = this.items[this.current];
    this.draw(item);
    $("card-title").textContent = `${this.current + 1} of ${this.items.length} · ${KINDS[item.edit.kind] ?? "Spelling"}:`;
    $("card-original").textContent = item.edit.original;
    $("choices").replaceChildren(...item.edit.choices.map((choice) => {
      const button = element("button", choice.text || "(remove)", element("small", percent(choice.probability)));
      button.setAttribute("aria-pressed", choice === choiceOf(item) && item.verdict?.state !== "rejected");
      button.disabled = this.isStale;
      onSingleClick(button, () => this.decide("accepted", choice));
      return button;
    }));
  }

  move(index) {
    if (!this.items.length) return;
    this.select((index + this.items.length) % this.items.length);
    const { start, mark } = this.items[this.current];
    if (!this.isStale) this.place = start;
    mark.focus();
    $("card").scrollIntoView({ block: "nearest" }); // on a phone it lies below the screen's edge
  }

  decide(state, choice) {
    const item = this.items[this.current];
    if (!item || this.isStale) return;
    const context = contextOf(this.text, item.start, item.end);
    const verdict = { edit: item.edit, state, text: (choice ?? choiceOf(item)).text, context };
    item.verdict = Object.assign(item.verdict ?? {}, verdict);
    this.decisions.set(item.start, item.end, item.verdict);
    this.drawCurrent();
    const next = this.items.findIndex((other, index) => index > this.current && !other.verdict);
    this.move(next < 0 ? this.current : next);
    this.onDecision();
  }

  resultText() {
    const made = this.items.filter((item) => item.verdict?.state !== "rejected");
    const splices = [...made, ...this.followUps.map((edit) => ({ ...edit, edit }))].sort(byStart);
    let done = 0;
    const pieces = splices.flatMap((item) => {
      const before = this.text.slice(done, item.start);
      done = item.end;
      return [before, choiceOf(item).text];
    });
    return pieces.join("") + this.text.slice(done);
  }
}

function choiceOf({ edit, verdict }) {
  return edit.choices.find((choice) => choice.text === verdict?.text) ?? edit.choices[0];
}

function unknownMark(word) {
  return Object.assign(element("span", word), { className: "unknown", title: "Unknown word, with no likely correction" });
}
