import type { Range } from "./place.js";

/** Only forms that give themselves away: a guess from randomness alone would flag every id and hash. */
const FORMS: [kind: string, prefix: RegExp, body: RegExp][] = [
  ["an Anthropic API key", /sk-ant-/, /[\w-]{24,}/],
  ["an API key", /sk-/, /[\w-]{20,}/],
  ["a Stripe key", /[sr]k_live_/, /\w{16,}/],
  ["an AWS access key", /A[KS]IA/, /[A-Z\d]{16}\b/],
  ["a GitHub token", /gh[pousr]_|github_pat_/, /\w{30,}/],
  ["a GitLab token", /glpat-/, /[\w-]{20,}/],
  ["a Slack token", /xox[abeprs]-/, /[\w-]{20,}/],
  ["a Google API key", /AIza/, /[\w-]{35}/],
  ["an access token", /hf_|npm_|gsk_/, /[A-Za-z\d]{32,}/],
  ["a JSON Web Token", /eyJ/, /[\w-]{10,500}\.eyJ[\w-]{10,}\.[\w-]{20,}/],
  ["a bearer token", /Bearer /, /[\w+/=.~-]{32,}/],
  ["a private key", /-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----/, /[\sA-Za-z\d+/=\\]{40,}/],
  ["a password in a URL", /:\/\/[\w.-]{0,64}:/, /[^\s@/{}<>$]{8,128}(?=@)/],
];

const SECRET = new RegExp(FORMS.map(([, prefix, body]) => `(?:${prefix.source})(${body.source})`).join("|"), "g");
const PLACEHOLDER = /example|your[_-]|placeholder|redacted|password|changeme|xxxxx/i;

/** Tells a key from words with hyphens, and from the stand-ins that documentation uses. */
function looksReal(body: string): boolean {
  if (PLACEHOLDER.test(body) || new Set(body).size < 6) return false;
  return (/\d/.test(body) && !/^[a-z]+(?:[-_](?:[a-z]+|v?\d+))+$/.test(body)) || /[A-Z].*[A-Z].*[A-Z]/.test(body);
}

export interface Secret extends Range {
  kind: string;
  /** Where the part after its well-known prefix starts. */
  bodyStart: number;
}

function candidatesIn(text: string): Secret[] {
  // `matchAll` copies the pattern first, which takes longer than most searches.
  if (text.search(SECRET) < 0) return [];
  return [...text.matchAll(SECRET)].flatMap(({ 0: whole, index: start, ...groups }) => {
    const form = FORMS.findIndex((_form, index) => groups[index + 1] !== undefined);
    const [body = "", end] = [groups[form + 1], start + whole.length];
    return looksReal(body) ? { kind: FORMS[form]?.[0] ?? "", start, end, bodyStart: end - body.length } : [];
  });
}

/** The likely secrets of a text. A prefix inside a word, as "sk-" is in "task-", starts none. */
export const findSecrets = (text: string): Secret[] =>
  candidatesIn(text).filter(({ start }) => text[start] === ":" || !/[A-Za-z\d]/.test(text.charAt(start - 1)));

/** Keeps each column where it is. It also masks inside a word, because a source may spell a line break as `\n`. */
export const maskSecrets = (text: string): string =>
  candidatesIn(text).reduce(
    (masked, { bodyStart, end }) => masked.slice(0, bodyStart) + "*".repeat(end - bodyStart) + masked.slice(end),
    text,
  );
