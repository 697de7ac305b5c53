// The page's controls: when to check, what to say of it, and what to keep for this tab.

import { Failure, checked, servedLanguages } from "./client.js";
import { Decisions, changeOf } from "./decisions.js";
import { exampleOf, nameOf } from "./languages.js";
import { $, Review, counted, onSingleClick } from "./review.js";

const TYPING_PAUSE_MS = 250;
const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 4000;
const CHARACTERS_PER_EDIT = 30;
const STORAGE_KEY = `spellchan ${location.pathname}`;

const saved = restored();
const decisions = new Decisions(saved.decisions);
const review = new Review(decisions, onDecision);
let text = saved.text ?? $("text").value;
let selection = null; // what the coming input replaces
let served = null;
let request = new AbortController();
let timer = 0;
let retryMs = FIRST_RETRY_MS;
let wasCut = false;
let isComposing = false;
let isAllChecked = true;

function restored() {
  try {
    return JSON.parse(sessionStorage.getItem(STORAGE_KEY)) ?? {};
  } catch { // storage is turned off
    return {};
  }
}

function save() {
  try {
    const state = { text, decisions: decisions.spans, place: review.place, ...options() };
    sessionStorage.removeItem(STORAGE_KEY); // an old text must not come back if this one is too long to keep
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify(state));
  } catch {
    // Storage is off or full. The page works without it.
  }
}

function options() {
  return { lang: served ? $("language").value : saved.lang, channel: $("channel").value, syntax: $("syntax").value };
}

function say(message, failed = false) {
  // Any change of the page ends the browser's step of undo, and is read out.
  if ($("status").textContent !== message) $("status").textContent = message;
  $("status").classList.toggle("failed", failed);
}

function sayResult() {
  say(review.summary() || (text.trim() && isAllChecked ? "Nothing to correct" : ""));
}

// Whatever is shown, or on its way, is of another text or other settings.
function outdate() {
  clearTimeout(timer);
  request.abort();
  review.setStale(true);
  $("retry").hidden = true;
}

function checkSoon() {
  outdate();
  say(text ? "Checking…" : "");
  if (!isComposing) timer = setTimeout(check, TYPING_PAUSE_MS);
}

async function check() {
  outdate();
  await refresh();
}

async function refresh() {
  const { signal } = (request = new AbortController());
  if (retryMs === FIRST_RETRY_MS) say(text ? "Checking…" : "");
  try {
    if (!served) offer(await servedLanguages(signal));
    const answer = await checked(text, options(), keptSpans(), signal);
    if (signal.aborted) return;
    retryMs = FIRST_RETRY_MS;
    review.show(text, answer);
    review.setStale(false);
    tellOfLanguages(answer);
    sayResult();
  } catch (error) {
    if (signal.aborted) return;
    if (!(error instanceof Failure)) throw error;
    say(error.message, true);
    $("retry").hidden = error.isPassing;
    if (error.isPassing) timer = setTimeout(check, (retryMs = Math.min(2 * retryMs, LONGEST_RETRY_MS)));
  }
}

// Markup may have to change with an edit, so the server must know which are not made.
function keptSpans() {
  return $("syntax").value ? decisions.inForce(text).filter((span) => span.verdict.state === "rejected") : [];
}

function onDecision() {
  sayResult();
  save();
  if (!review.followUps.length && $("syntax").value !== "rst") return;
  clearTimeout(timer);
  request.abort();
  $("copy").disabled = true; // the review goes on meanwhile
  refresh();
}

function offer(languages) {
  served = languages;
  $("language").replaceChildren(...languages.map((code) => new Option(nameOf(code), code)), new Option("Detect", "auto"));
  $("language").value = [...languages, "auto"].includes(saved.lang) ? saved.lang : languages[0];
}

function tellOfLanguages({ paragraphs, edits }) {
  const chosen = $("language").value;
  const isOther = ({ language }) => (chosen === "auto" ? !served.includes(language) : language !== chosen);
  // A few misspelled words look foreign, but foreign words get few edits.
  const isMisspelled = ({ start, end }) =>
    CHARACTERS_PER_EDIT * edits.filter((edit) => start <= edit.start && edit.start < end).length >= end - start;
  const others = paragraphs.filter((paragraph) => isOther(paragraph) && !isMisspelled(paragraph));
  const codes = [...new Set(others.map((paragraph) => paragraph.language))];
  const part = others.length === paragraphs.length ? "This text" : counted(others.length, "paragraph");
  const verb = others.length > 1 && others.length < paragraphs.length ? "seem" : "seems";
  const names = new Intl.ListFormat("en").format(codes.map((code) => nameOf(code, "en")));
  isAllChecked = !others.length;
  $("notice").hidden = isAllChecked;
  $("notice-text").textContent = `${part} ${verb} to be in ${names}, which is not being checked.`;
  $("detect").hidden = !codes.some((code) => served.includes(code));
}

function onInput(inputType = "") {
  const { value, selectionEnd } = $("text");
  const change = changeOf(text, value, selection ?? { start: text.length, end: 0 }, selectionEnd);
  const mayRestore = inputType.startsWith("history") || (wasCut && inputType === "insertFromPaste");
  decisions.follow(text, value, change, mayRestore);
  wasCut = inputType === "deleteByCut";
  if (review.place >= change.end) review.place &&= review.place + change.growth;
  else if (review.place >= change.start) review.place = change.start || null;
  [text, selection] = [value, null];
  $("example").hidden = Boolean(text);
  checkSoon();
}

async function copy() {
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(review.resultText());
  } else { // served over plain HTTP from another machine
    document.addEventListener("copy", (event) => {
      event.clipboardData.setData("text/plain", review.resultText());
      event.preventDefault();
    }, { once: true });
    document.execCommand("copy");
  }
  $("copy").textContent = "Copied";
  setTimeout(() => { $("copy").textContent = "Copy"; }, 1200);
}

// A Latin layout goes by the letter on the key, and any other by the key's place.
function keyOf({ key, code }) {
  if (/^Digit\d$/.test(code)) return code.at(-1);
  return (/^Key[A-Z]$/.test(code) && !/^\p{sc=Latin}$/u.test(key) && /^\p{L}$|^Process$/u.test(key) ? code.at(-1) : key).toLowerCase();
}

document.addEventListener("keydown", (event) => {
  const item = review.items[review.current];
  if (!item || event.ctrlKey || event.metaKey || event.altKey || event.target.matches("textarea, select")) return;
  const key = keyOf(event);
  const isOnMark = event.target === item.mark;
  const choice = item.edit.choices[Number(key) - 1];
  const decide = (...verdict) => event.repeat || review.decide(...verdict);
  if (key === "arrowright" || (key === "arrowdown" && isOnMark)) review.move(review.current + 1);
  else if (key === "arrowleft" || (key === "arrowup" && isOnMark)) review.move(review.current - 1);
  else if (key === "a" || (isOnMark && ["enter", " "].includes(key))) decide("accepted");
  else if (key === "r" || (isOnMark && ["delete", "backspace"].includes(key))) decide("rejected");
  else if (key === "escape") $("text").focus();
  else if (choice) decide("accepted", choice);
  else return;
  event.preventDefault();
});
$("text").addEventListener("keydown", async (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || isComposing) return;
  if (review.isStale) await check();
  review.move(review.current);
});
$("text").addEventListener("beforeinput", ({ inputType, target: { selectionStart: start, selectionEnd: end } }) => {
  selection = start < end && !/^history|Drop$/.test(inputType) ? { start, end } : null;
});
$("text").addEventListener("input", (event) => onInput(event.inputType));
$("text").addEventListener("compositionstart", () => {
  isComposing = true;
  if (review.isStale) outdate();
});
$("text").addEventListener("compositionend", () => {
  isComposing = false;
  checkSoon();
});
$("example").addEventListener("click", () => {
  $("text").value = exampleOf($("language").value, $("channel").value);
  onInput();
  $("text").focus();
});
$("detect").addEventListener("click", () => {
  $("language").value = "auto";
  $("language").focus();
  check();
});
for (const id of ["language", "channel", "syntax"]) $(id).addEventListener("change", check);
$("retry").addEventListener("click", check);
onSingleClick($("accept"), () => review.decide("accepted"));
onSingleClick($("reject"), () => review.decide("rejected"));
$("copy").addEventListener("click", () => copy().catch(() => say("The browser did not allow copying.", true)));
addEventListener("pagehide", save);
document.addEventListener("visibilitychange", save); // a phone may discard a hidden tab without further notice

$("text").value = text;
$("example").hidden = Boolean(text);
$("channel").value = saved.channel ?? "keyboard";
$("syntax").value = saved.syntax ?? "";
review.place = saved.place ?? null;
check();
