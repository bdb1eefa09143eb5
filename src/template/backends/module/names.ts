/** What a module cannot declare, or would be hurt by declaring. */
export const RESERVED_WORDS: ReadonlySet<string> = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof undefined var void while with yield
  exports module require`.split(/\s+/),
);

/** The names that generated functions use themselves. */
const OWN_NAMES = ["pp", "state", "vars", "values", "key", "messages", "systemPrompt", "Object", "Number", "Array"];

/** Hands out the names of one function's local variables, each as near as it can be to what the author wrote. */
export class LocalNames {
  private readonly taken = new Set(OWN_NAMES);
  private readonly counts = new Map<string, number>();

  take(wanted: string): string {
    const letters = wanted.replace(/[^A-Za-z0-9]+/g, "_").replace(/^[\d_]+|_$/g, "") || "value";
    let name = letters;
    let count = this.counts.get(letters) ?? 1;
    while (this.taken.has(name) || RESERVED_WORDS.has(name)) name = `${letters}${++count}`;
    this.counts.set(letters, count);
    this.taken.add(name);
    return name;
  }
}
