import { messageOf, PromptPackError } from "../../runtime/error.js";
import { escapePattern } from "../../template/glob.js";

const WORD = "\\p{L}\\p{N}_";
const CONTROLS: Record<string, string> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

const inClass = (character: string): string => (character === "-" ? "\\-" : escapePattern(character));

const otherCases = (character: string): string[] =>
  [character.toLowerCase(), character.toUpperCase()].filter((other) => other !== character && [...other].length === 1);

/** The last code point that has another case. */
const LAST_CASED = 0x1e943;

/** Rewrites a pattern in Python's syntax for JavaScript's `u` mode. Node 20 has no inline flags, so none is left. */
class Translation {
  private at = 0;
  /** The flags of the groups around this place. */
  private readonly outer: string[] = [];
  /** If a group sets its own case rule, the `i` flag is of no use, and each letter is spelled in both cases. */
  private readonly foldsByHand: boolean;

  constructor(
    private readonly source: string,
    private flags: string,
  ) {
    this.foldsByHand = /\(\?[a-z-]*i[a-z-]*:/.test(source);
  }

  toRegExp(): RegExp {
    for (let leading = this.take(/\(\?([aimsux]+)\)/y); leading; leading = this.take(/\(\?([aimsux]+)\)/y))
      this.flags += leading[1];
    const flags = `u${this.has("g") ? "g" : ""}${this.has("i") && !this.foldsByHand ? "i" : ""}`;
    let text = "";
    while (this.at < this.source.length) text += this.next();
    return new RegExp(text, flags);
  }

  private has(flag: string): boolean {
    return this.flags.includes(flag);
  }

  private get folds(): boolean {
    return this.foldsByHand && this.has("i");
  }

  private take(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.at;
    const match = sticky.exec(this.source);
    if (match) this.at = sticky.lastIndex;
    return match;
  }

  private refuse(sticky: RegExp, what: string): void {
    if (this.take(sticky)) throw new Error(`${what} is not supported`);
  }

  private next(): string {
    if (this.take(/\(\?#[^)]*\)/y) || (this.has("x") && this.take(/\s+|#[^\n]*/y))) return "";
    this.refuse(/(?:[*+?]|\{\d*,?\d*\})\+/y, "a possessive quantifier");
    const repeat = this.take(/\{(?!\})(\d*)(,\d*)?\}/y);
    if (repeat) return `{${repeat[1] || 0}${repeat[2] ?? ""}}`;
    const reference = this.take(/\(\?P=(\w+)\)|\\k<(\w+)>|\\(?![0-7]{3})([1-9]\d?)/y);
    if (reference && this.folds)
      throw new Error("a backreference beside a group with its own case rule is not supported");
    if (reference) return reference[3] ? `(?:\\${reference[3]})` : `\\k<${reference[1] ?? reference[2]}>`;
    if (this.take(/\(/y)) return this.group();
    if (this.take(/\[/y)) return this.characterClass();
    const symbol = this.take(/[).^$|*+?]|\\[AZzbB]/y)?.[0];
    if (symbol) return this.symbol(symbol);
    const set = this.set();
    if (set) return `[${set}]`;
    const character = this.character();
    return this.folds ? `[${inClass(character)}${otherCases(character).join("")}]` : escapePattern(character);
  }

  private symbol(symbol: string): string {
    const word = this.has("a") ? "\\w" : `[${WORD}]`;
    const [after, notAfter, before, notBefore] = ["<=", "<!", "=", "!"].map((look) => `(?${look}${word})`);
    if (symbol === ")") this.flags = this.outer.pop() ?? this.flags;
    const spellings: Record<string, string> = {
      ".": this.has("s") ? "[^]" : "[^\\n]",
      "^": this.has("m") ? "(?<=^|\\n)" : "^",
      $: this.has("m") ? "(?=\\n|$)" : "(?=\\n?$)",
      "\\A": "^",
      "\\Z": "$",
      "\\z": "$",
      "\\b": `(?:${after}${notBefore}|${notAfter}${before})`,
      "\\B": `(?:${after}${before}|${notAfter}${notBefore})`,
    };
    return spellings[symbol] ?? symbol;
  }

  private group(): string {
    this.outer.push(this.flags);
    this.refuse(/\?>/y, "an atomic group");
    this.refuse(/\?\(/y, "a conditional group");
    this.refuse(/\?[aimsux]+\)/y, "a flag after the start");
    const scoped = this.take(/\?([aimsux]*)(?:-([imsx]+))?:/y);
    if (!scoped) return `(${this.take(/\?(?:<?[=!]|P?<[^>]*>)/y)?.[0].replace("?P", "?") ?? ""}`;
    this.flags = [...this.flags, ...(scoped[1] ?? "")].filter((flag) => !scoped[2]?.includes(flag)).join("");
    return "(?:";
  }

  /** What stands between brackets for an escape such as `\d`. Only the one for `\W` starts with `^`. */
  private set(): string | undefined {
    const spelled = this.take(/\\(?:[dDwWsS]|[pP]\{[^}]*\})/y)?.[0];
    const unicode: Record<string, string> = { "\\d": "\\p{Nd}", "\\D": "\\P{Nd}", "\\w": WORD, "\\W": `^${WORD}` };
    return spelled && (this.has("a") ? spelled : (unicode[spelled] ?? spelled));
  }

  private character(): string {
    const hex = this.take(/\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[ux]\{[\da-fA-F]+\})/y)?.[0];
    if (hex) return String.fromCodePoint(Number.parseInt(hex.slice(2).replace("{", ""), 16));
    const octal = this.take(/\\([0-7]{1,3})/y)?.[1];
    if (octal) return String.fromCodePoint(Number.parseInt(octal, 8));
    const [, escaped, plain] = this.take(/\\(.)|([^\\])/suy) ?? [];
    if (plain) return plain;
    if (!escaped) throw new Error("it ends too early");
    if (/[a-z\d]/i.test(escaped) && !CONTROLS[escaped]) throw new Error(`the escape \\${escaped} is not supported`);
    return CONTROLS[escaped] ?? escaped;
  }

  private characterClass(): string {
    const isNegated = this.take(/\^/y) !== null;
    let members = "";
    let nonWord = "";
    do {
      if (this.at >= this.source.length) throw new Error("unterminated character class");
      this.refuse(/\[:\^?[a-z]+:\]/y, "a POSIX class");
      const set = this.set();
      if (set?.startsWith("^")) nonWord = `[${set}]`;
      else members += set ?? this.range();
    } while (!this.take(/\]/y));
    if (!nonWord) return `[${isNegated ? "^" : ""}${members}]`;
    // The two branches share no character, or a repeat of them could take exponential time.
    return isNegated ? `(?:(?![${members}])[${WORD}])` : `(?:[${members}]|(?![${members}])${nonWord})`;
  }

  private range(): string {
    const first = this.character();
    const last = this.take(/-(?!\]|\\[dDwWsS])/y) ? this.character() : first;
    let members = first === last ? inClass(first) : `${inClass(first)}-${inClass(last)}`;
    const end = this.folds ? Math.min(last.codePointAt(0) ?? 0, LAST_CASED) : -1;
    for (let code = first.codePointAt(0) ?? 0; code <= end; code++)
      members += otherCases(String.fromCodePoint(code)).join("");
    return members;
  }
}

/** Compiles a pattern as Python's `re` reads it. JavaScript's named groups and `\p{…}` work too. */
export function compilePattern(source: string, flags = ""): RegExp {
  try {
    return new Translation(source, flags).toRegExp();
  } catch (cause) {
    const reason = messageOf(cause).replace(/^.*: /s, "");
    throw new PromptPackError("policy-invalid", `The pattern "${source}" cannot be used: ${reason}`, { cause });
  }
}

/** Finds `text` where no letter or digit goes on from its own, unless its script puts no spaces between words. */
export function wholeWord(text: string): string {
  const spaced = `(?![\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}])[${WORD}\\p{M}]`;
  const guard = (edge: string, look: string): string => (new RegExp(edge, "u").test(text) ? `(?${look}${spaced})` : "");
  return guard(`^${spaced}`, "<!") + escapePattern(text) + guard(`${spaced}$`, "!");
}
