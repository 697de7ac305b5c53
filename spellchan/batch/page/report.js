"use strict";
// A decision is true (accept), false (reject), a string (another word), or undefined.

const ROWS_AT_ONCE = 50;
const STORAGE_KEY = `spellchan review ${location.pathname}`;
const FILTERS = ["kind", "confidence", "status", "order", "search"];
const KEYS = {
  ArrowDown: "next", j: "next", ArrowUp: "previous", k: "previous", ArrowRight: "open", ArrowLeft: "close",
  a: "accept", r: "reject", e: "edit", u: "undo", s: "save",
};

const byId = (id) => document.getElementById(id);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const oneLine = (text) => text.replace(/\s*[\r\n\f]\s*/g, " ↵ ");

// They come least confident first, and the decided ones last. `kept` is the decision that `clean` already has.
const edits = JSON.parse(byId("data").textContent).map(([id, record, picture]) => {
  const proposed = record.proposed ?? record.replacement;
  const kept = record.accept && record.replacement !== proposed ? record.replacement : record.accept;
  return { id, record, picture, proposed, kept, decision: kept, group: JSON.stringify([record.original, proposed]) };
});
const steps = []; // for each step, its row and the decisions that it replaced
let groups = [];
let rows = []; // a row is a group, or one member of an open group
let current = 0;
let isAtRisk = false; // there are decisions that are neither remembered nor saved

// The model

function statusOf({ decision }) {
  if (decision === undefined) return "undecided";
  return decision === true ? "accepted" : decision === false ? "rejected" : "changed";
}

function regroup() {
  const [kind, below, status, order, search] = FILTERS.map((id) => byId(id).value);
  const wanted = search.trim().toLowerCase();
  const found = new Map();
  for (const edit of edits) {
    const { record } = edit;
    if ((kind && record.kind !== kind) || record.confidence >= +below || (status && statusOf(edit) !== status)) continue;
    if (wanted && !`${record.original}\n${edit.proposed}\n${record.file}`.toLowerCase().includes(wanted)) continue;
    if (!found.has(edit.group)) found.set(edit.group, { edits: [], isOpen: false });
    found.get(edit.group).edits.push(edit);
  }
  groups = [...found.values()];
  if (order === "count") groups.sort((one, other) => other.edits.length - one.edits.length);
  rows = groups;
  current = 0;
}

function setOpen(group, isOpen) {
  group.isOpen = isOpen && group.edits.length > 1;
  group.members ??= group.edits.map((edit) => ({ edits: [edit], group }));
  rows = groups.flatMap((one) => (one.isOpen ? [one, ...one.members] : [one]));
  current = rows.indexOf(group);
}

// A decision on a group spares the members that were decided one by one, as long as others are undecided.
function decide(decision) {
  const row = rows[current];
  const undecided = row.edits.filter((edit) => edit.decision === undefined);
  const chosen = undecided.length ? undecided : row.edits;
  steps.push({ row, replaced: chosen.map((edit) => [edit, edit.decision]) });
  for (const edit of chosen) edit.decision = decision;
  move(row.isOpen ? row.edits.length + 1 : 1);
  isAtRisk = true;
}

// Takes back the current row's decision, or else the latest one.
function undo() {
  const own = rows[current].edits.filter((edit) => edit.decision !== edit.kept);
  if (steps.length && (!own.length || steps.at(-1).row === rows[current])) {
    const { row, replaced } = steps.pop();
    for (const [edit, decision] of replaced) edit.decision = decision;
    if (rows.includes(row)) current = rows.indexOf(row);
  } else {
    for (const edit of own) edit.decision = edit.kept;
  }
  isAtRisk = true;
}

function move(count) {
  current = Math.max(Math.min(current + count, rows.length - 1), 0);
}

// Remembering and saving

function remember() {
  const decisions = edits.filter((edit) => edit.decision !== edit.kept).map((edit) => [edit.id, edit.decision]);
  const view = { filters: FILTERS.map((id) => byId(id).value), at: rows[current]?.edits[0].id };
  try {
    if (isAtRisk) localStorage.setItem(STORAGE_KEY, JSON.stringify(decisions));
    isAtRisk = false;
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify(view));
  } catch {
    byId("warning").hidden &&= !isAtRisk;
  }
}

function stored(storage, fallback) {
  try {
    return JSON.parse(window[storage].getItem(STORAGE_KEY)) ?? fallback;
  } catch {
    return fallback;
  }
}

function recallDecisions() {
  const decisions = new Map(stored("localStorage", []));
  for (const edit of edits) edit.decision = decisions.get(edit.id) ?? edit.kept;
}

function recallView() {
  const { filters, at } = stored("sessionStorage", { filters: [] });
  filters.forEach((value, index) => {
    const control = byId(FILTERS[index]);
    control.value = value;
    if (control.selectedIndex < 0) control.selectedIndex = 0;
  });
  regroup();
  current = Math.max(rows.findIndex((row) => row.edits.some((edit) => edit.id === at)), 0);
}

function save() {
  const lines = edits.filter((edit) => edit.decision !== undefined).map(({ record, proposed, decision }) => {
    const isOther = typeof decision === "string";
    const verdict = { replacement: isOther ? decision : proposed, proposed: isOther ? proposed : undefined };
    return `${JSON.stringify({ ...record, ...verdict, accept: decision !== false })}\n`;
  });
  if (!lines.length) return;
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(lines, { type: "application/x-ndjson" }));
  link.download = "spellchan-decisions.jsonl";
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  isAtRisk = false;
}

// The view

function placeOf({ file, line, page, page_line, id, box }) {
  const onLine = page_line ?? (id || box ? undefined : line);
  const parts = [file, page && `page ${page}`, onLine && `line ${onLine}`, id ?? (box && `box ${box.join(" ")}`)];
  return parts.filter(Boolean).join(", ");
}

function verdictOf(row) {
  const counts = new Map();
  for (const edit of row.edits) counts.set(statusOf(edit), (counts.get(statusOf(edit)) ?? 0) + 1);
  if (counts.size === 1) return [...counts.keys()][0];
  return [...counts].map(([status, count]) => `${count.toLocaleString("en")} ${status}`).join(", ");
}

function rowElement(row, index) {
  const element = byId("row").content.firstElementChild.cloneNode(true);
  const first = row.edits.find((edit) => edit.picture) ?? row.edits[0];
  const { record, picture } = first;
  const verdict = verdictOf(row);
  const fill = (selector, text) => (element.querySelector(selector).textContent = text);
  element.dataset.index = index;
  element.className = [verdict.includes(",") ? "mixed" : verdict, row.group && "member"].filter(Boolean).join(" ");
  element.classList.toggle("current", index === current);
  fill("del", oneLine(record.original));
  fill("ins", oneLine(verdict === "changed" ? first.decision : first.proposed).trim() || "(nothing)");
  fill(".verdict", verdict === "undecided" ? "" : verdict === "changed" ? "your word" : verdict);
  fill(".before", record.before);
  fill("mark", record.original);
  fill(".after", record.after);
  fill(".place", `${record.kind}, confidence ${record.confidence.toFixed(2)} · ${placeOf(record)}`);
  if (picture) {
    const [data, left, right] = picture;
    element.querySelector("img").src = `data:image/png;base64,${data}`;
    Object.assign(element.querySelector("i").style, { left: `${100 * left}%`, right: `${100 - 100 * right}%` });
  } else {
    element.querySelector(".picture").remove();
  }
  const toggle = element.querySelector("[data-action=toggle]");
  toggle.hidden = row.edits.length < 2;
  toggle.textContent = `${row.isOpen ? "▾" : "▸"} ${row.edits.length.toLocaleString("en")} times`;
  toggle.setAttribute("aria-expanded", Boolean(row.isOpen));
  element.querySelector("[data-action=undo]").disabled = row.edits.every((edit) => edit.decision === edit.kept);
  return element;
}

function render(takesFocus) {
  const start = current - (current % ROWS_AT_ONCE);
  const shown = rows.slice(start, start + ROWS_AT_ONCE);
  byId("rows").replaceChildren(...shown.map((row, index) => rowElement(row, start + index)));
  const decided = edits.filter((edit) => edit.decision !== undefined).length;
  const matching = groups.reduce((sum, group) => sum + group.edits.length, 0);
  byId("progress").textContent =
    `${decided.toLocaleString("en")} decided. Showing ${counted(matching, "edit")} in ${counted(groups.length, "group")}.`;
  byId("shown").textContent = rows.length ? `${start + 1} to ${start + shown.length} of ${rows.length}` : "No edits";
  byId("earlier").disabled = !start;
  byId("later").disabled = start + ROWS_AT_ONCE >= rows.length;
  byId("save").disabled = !decided;
  if (takesFocus) {
    currentElement()?.focus({ preventScroll: true });
    currentElement()?.scrollIntoView({ block: "nearest" });
  }
}

function currentElement() {
  return document.querySelector("li.current");
}

function askForWord() {
  const form = currentElement().querySelector("form");
  const [{ decision, proposed }] = rows[current].edits;
  const input = form.querySelector("input");
  form.hidden = false;
  input.value = withoutBreaks(typeof decision === "string" ? decision : proposed);
  input.focus();
  input.select();
}

// `clean` puts a word's line break back.
function withoutBreaks(text) {
  return text.trim().replace(/[-‐‑¬⸗]?\s*[\r\n]\s*/g, (found) => (/^\s/.test(found) ? " " : ""));
}

// Input

const ACTIONS = {
  next: () => move(1),
  previous: () => move(-1),
  later: () => move(ROWS_AT_ONCE - (current % ROWS_AT_ONCE)),
  earlier: () => move(-ROWS_AT_ONCE - (current % ROWS_AT_ONCE)),
  open: () => rows[current].group || setOpen(rows[current], true),
  close: () => setOpen(rows[current].group ?? rows[current], false),
  toggle: () => setOpen(rows[current], !rows[current].isOpen),
  accept: () => decide(true),
  reject: () => decide(false),
  decide,
  undo,
};

function act(name, argument) {
  if (name === "save") return save();
  if (!rows.length) return;
  ACTIONS[name]?.(argument);
  remember();
  render(true);
  if (name === "edit") askForWord();
}

byId("rows").addEventListener("click", (event) => {
  const row = event.target.closest("li");
  const action = event.target.closest("[data-action]")?.dataset.action;
  if (!row || (event.target.closest("form") && !action)) return;
  if (action && event.detail > 1 && +row.dataset.index !== current) return; // the second half of a double click
  currentElement()?.classList.remove("current");
  row.classList.add("current");
  current = +row.dataset.index;
  if (action) act(action);
});

byId("rows").addEventListener("submit", (event) => {
  event.preventDefault();
  current = +event.target.closest("li").dataset.index;
  const word = event.target.querySelector("input").value.replace(/[\s\p{Cc}]+/gu, " ").trim();
  const [{ record, proposed }] = rows[current].edits;
  act("decide", word === withoutBreaks(proposed) ? true : word === withoutBreaks(record.original) ? false : word);
});

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  if (event.target.closest("input, select")) {
    if (event.key === "Escape") act("cancel");
    return;
  }
  // On a layout without Latin letters, a key's place counts.
  const isLatin = /^[\0-\x7f]+$/.test(event.key);
  const key = isLatin ? event.key : event.code.replace(/^Key/, "");
  const action = KEYS[key.length === 1 ? key.toLowerCase() : key];
  if (action) {
    event.preventDefault();
    act(action);
  }
});

byId("filters").addEventListener("input", () => {
  regroup();
  remember();
  render(false);
});
// A choice by mouse or touch gives the keys back to the list, where a letter would otherwise pick another option.
let isPointing = false;
document.addEventListener("pointerdown", () => (isPointing = true));
byId("filters").addEventListener("keydown", () => (isPointing = false));
byId("filters").addEventListener("change", (event) => isPointing && event.target.matches("select") && event.target.blur());
byId("filters").addEventListener("submit", (event) => {
  event.preventDefault();
  render(true);
});
for (const id of ["save", "earlier", "later"]) byId(id).addEventListener("click", () => act(id));
window.addEventListener("beforeunload", (event) => isAtRisk && event.preventDefault());
window.addEventListener("storage", (event) => {
  if (event.key !== STORAGE_KEY) return;
  recallDecisions(); // made in another tab
  render(false);
});

for (const kind of [...new Set(edits.map((edit) => edit.record.kind))].sort()) byId("kind").add(new Option(kind));
recallDecisions();
recallView();
render(current > 0);
