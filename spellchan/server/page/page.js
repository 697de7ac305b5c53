// The user's text only ever enters the page as text nodes, so pasted markup stays text.

const NAMES = { en: "English", ru: "Русский", zh: "中文" };
const KINDS = {
  "real-word": "Wrong word here", split: "Missing space", merge: "Broken word", stray: "Stray mark", doubled: "Doubled word",
  ending: "Wrong ending",
};
const EXAMPLES = {
  en: "I got a leter form my bank last week. It was much longer then the last one, and I dont understand a word of it.\n\n" +
    "Unforchunately the office is closed untill Monday, so Oyelaran will have to wiat.",
  "en ocr": "Tlie prisoner, wbo was rnuch agitated, said tbat he had never seen the wit ness before iu his life.",
  ru: "Вобщем, я сегодня опаздал на работу, и надо сказать кому то об этом.",
  zh: "今天天汽很好，我们去公圆散步。",
};
const TYPING_PAUSE_MS = 250;

const $ = (id) => document.getElementById(id);
const percent = (p) => (p < 0.005 ? "<1%" : `${Math.min(Math.round(100 * p), 99)}%`);

let pieces = []; // strings and edits, in the order of the text
let edits = [];
let current = -1;
let request = null;
let timer = 0;
const decisions = new Map(); // kept across checks, so typing on does not undo the review

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function say(message, failed = false) {
  $("status").textContent = message;
  $("status").classList.toggle("failed", failed);
}

async function check() {
  clearTimeout(timer);
  request?.abort();
  request = new AbortController();
  const text = $("text").value;
  try {
    const response = await fetch("v1/correct", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ text, lang: $("language").value || null, channel: $("channel").value }),
      signal: request.signal,
    });
    const answer = await response.json();
    if (!response.ok) throw new Error(answer.detail);
    show(text, answer.edits);
  } catch (error) {
    if (error.name === "AbortError") return;
    show("", []);
    say(error instanceof TypeError ? "The server does not answer." : error.message, true);
  }
}

function show(text, found) {
  const points = Array.from(text); // the server counts code points
  const seen = new Map();
  let done = 0;
  pieces = [];
  edits = found.map((edit, index) => {
    const name = JSON.stringify([edit.original, edit.replacement]);
    seen.set(name, (seen.get(name) ?? 0) + 1);
    const choices = [{ text: edit.replacement, probability: edit.confidence }, ...edit.alternatives];
    const item = { ...edit, choices, key: name + seen.get(name), mark: element("span") };
    item.mark.setAttribute("role", "button");
    item.mark.addEventListener("focus", () => select(index));
    pieces.push(points.slice(done, edit.start).join(""), item);
    done = edit.end;
    return item;
  });
  pieces.push(points.slice(done).join(""));
  const nodes = document.createDocumentFragment();
  for (const piece of pieces) if (piece) nodes.append(piece.mark ?? piece);
  $("result").replaceChildren(nodes);
  $("copy").disabled = !text;
  current = -1;
  edits.forEach(draw);
  select(edits.length ? Math.max(edits.findIndex((edit) => !decisions.has(edit.key)), 0) : -1);
}

function decision(edit) {
  const made = decisions.get(edit.key);
  return { state: made?.state ?? "open", choice: edit.choices.find((c) => c.text === made?.text) ?? edit.choices[0] };
}

function draw(edit) {
  const { state, choice } = decision(edit);
  const isCurrent = edit === edits[current];
  edit.mark.className = `edit ${state}${isCurrent ? " current" : ""}`;
  edit.mark.tabIndex = isCurrent ? 0 : -1;
  edit.mark.ariaLabel = `${edit.original} to ${choice.text}, ${percent(choice.probability)}, ${state}`;
  edit.mark.replaceChildren(
    element("del", edit.original), element("ins", choice.text), element("small", percent(choice.probability)));
}

function select(index) {
  const previous = edits[current];
  current = index;
  const edit = edits[index];
  $("card").hidden = !edit;
  if (previous) draw(previous);
  if (!edit) return say($("text").value.trim() ? "Nothing to correct" : "");
  draw(edit);
  const open = edits.filter((each) => !decisions.has(each.key)).length;
  say(`${edits.length} edit${edits.length > 1 ? "s" : ""} · ${open ? `${open} to review` : "all reviewed"}`);
  $("card-title").textContent = `${index + 1} of ${edits.length} · ${KINDS[edit.kind] ?? "Spelling"}:`;
  $("card-original").textContent = edit.original;
  const { state, choice: chosen } = decision(edit);
  $("choices").replaceChildren(...edit.choices.map((choice) => {
    const button = element("button", choice.text || "(remove)", element("small", percent(choice.probability)));
    button.setAttribute("aria-pressed", choice === chosen && state !== "rejected");
    button.addEventListener("click", () => decide("accepted", choice));
    return button;
  }));
}

function move(index) {
  if (!edits.length) return;
  select((index + edits.length) % edits.length);
  edits[current].mark.focus();
}

function decide(state, choice = decision(edits[current]).choice) {
  decisions.set(edits[current].key, { state, text: choice.text });
  const next = edits.findIndex((edit, index) => index > current && !decisions.has(edit.key));
  move(next < 0 ? current : next);
}

function resultText() {
  return pieces.map((piece) => {
    if (typeof piece === "string") return piece;
    const { state, choice } = decision(piece);
    return state === "rejected" ? piece.original : choice.text;
  }).join("");
}

async function copy() {
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(resultText());
  } else { // served over plain HTTP from another machine
    document.addEventListener("copy", (event) => {
      event.clipboardData.setData("text/plain", resultText());
      event.preventDefault();
    }, { once: true });
    document.execCommand("copy");
  }
  $("copy").textContent = "Copied";
  setTimeout(() => { $("copy").textContent = "Copy"; }, 1200);
}

$("result").addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || current < 0) return;
  const choice = edits[current].choices[Number(event.key) - 1];
  if (event.key === "ArrowRight" || event.key === "ArrowDown") move(current + 1);
  else if (event.key === "ArrowLeft" || event.key === "ArrowUp") move(current - 1);
  else if (["Enter", " ", "a", "A"].includes(event.key)) decide("accepted");
  else if (["Delete", "Backspace", "r", "R"].includes(event.key)) decide("rejected");
  else if (event.key === "Escape") $("text").focus();
  else if (choice) decide("accepted", choice);
  else return;
  event.preventDefault();
});
$("text").addEventListener("keydown", async (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  await check();
  move(current);
});
$("text").addEventListener("input", () => {
  if (!$("text").value) decisions.clear();
  $("copy").disabled = true; // until the result is of this text
  clearTimeout(timer);
  timer = setTimeout(check, TYPING_PAUSE_MS);
  $("example").hidden = Boolean($("text").value);
});
$("example").addEventListener("click", () => {
  const language = $("language").value;
  $("text").value = EXAMPLES[`${language} ${$("channel").value}`] ?? EXAMPLES[language] ?? EXAMPLES.en;
  $("text").dispatchEvent(new Event("input"));
});
$("language").addEventListener("change", check);
$("channel").addEventListener("change", check);
$("accept").addEventListener("click", () => decide("accepted"));
$("reject").addEventListener("click", () => decide("rejected"));
$("copy").addEventListener("click", () => copy().catch(() => say("The browser refused to copy.", true)));

const { languages } = await (await fetch("healthz")).json();
$("language").append(...languages.map((code) => new Option(NAMES[code] ?? code, code)));
$("text").dispatchEvent(new Event("input"));
