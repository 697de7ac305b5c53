// Requests to the server, and their failures in the user's words.

const LEAST_WAIT_MS = 20_000;
const WAIT_PER_CHARACTER_MS = 2; // a second pass is slow
const PLAIN_WORDS = /^[\p{L}\p{M}'’ -]+$/u;

export class Failure extends Error {
  // A passing failure is worth another try soon, without asking.
  constructor(message, isPassing = false) {
    super(message);
    this.isPassing = isPassing;
  }
}

async function request(path, options, signal, waitMs) {
  const own = new AbortController();
  const timer = setTimeout(() => own.abort(), waitMs);
  signal.addEventListener("abort", () => own.abort());
  let status = 0;
  try {
    const response = await fetch(path, { ...options, signal: own.signal });
    if (response.ok) return await response.json();
    status = response.status;
  } catch {
    if (own.signal.aborted) throw new Failure("The check took too long. Try again, or with less text.");
  } finally {
    clearTimeout(timer);
  }
  if (status === 413) throw new Failure("This text is too long. Check it in parts.");
  if (status === 422) throw new Failure("This text cannot be checked with these settings. Try other ones.");
  if (status && status < 502) throw new Failure("Something went wrong while checking. Your text is unchanged.");
  throw new Failure("The checker cannot be reached. Trying again…", true);
}

export async function servedLanguages(signal) {
  return (await request("healthz", {}, signal, LEAST_WAIT_MS)).languages;
}

// The answer's spans, like those of `protect`, count UTF-16 units. The server's count code points.
export async function checked(text, { lang, channel, syntax }, protect, signal) {
  const units = [0];
  for (const point of text) units.push(units.at(-1) + point.length);
  const body = JSON.stringify({
    text: text.replace(/\p{Surrogate}/gu, "\ufffd"),
    lang, channel, syntax: syntax || null, identify: true,
    protect: protect.map(({ start, end }) => [units.indexOf(start), units.indexOf(end)]),
  });
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body };
  const answer = await request("v1/correct", options, signal, LEAST_WAIT_MS + WAIT_PER_CHARACTER_MS * text.length);
  const inUnits = (span) => ({ ...span, start: units[span.start], end: units[span.end] });
  return {
    edits: answer.edits.map((edit) => inUnits(withChoices(edit, syntax))),
    unknown: answer.unknown_spans.map(([start, end]) => inUnits({ start, end })),
    paragraphs: answer.paragraphs.map(inUnits),
  };
}

// The server fits only its own choice into the markup. Another must not lose any, or unsettle reST's columns.
function withChoices({ start, end, original, replacement, confidence, kind, alternatives }, syntax) {
  const fits = (other) => PLAIN_WORDS.test(original + other.text) &&
    (syntax !== "rst" || other.text.length === replacement.length);
  const choices = [{ text: replacement, probability: confidence }, ...alternatives.filter((one) => !syntax || fits(one))];
  const isFollowUp = Boolean(syntax) && kind === "forced" && !/\p{L}/u.test(original + replacement);
  return { start, end, original, kind, choices, isFollowUp };
}
