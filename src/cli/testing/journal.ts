import { appendFileSync, existsSync, readFileSync, rmSync } from "node:fs";
import { type Answer, type AnswerStore, answerId, type RequestKey } from "../../evaluate/tests/answer-cache.js";
import { messageOf } from "../../runtime/error.js";
import { parseJson } from "../../runtime/objects.js";
import { own } from "../../runtime/values.js";
import { writeAtomically } from "../../support/write.js";
import { printProblem } from "../output.js";

export const JOURNAL_FILE = ".promptpack-resume.jsonl";

/** After this long, whoever runs the tests expects to hear from the model as it is now. */
const LONGEST_AGE_MS = 24 * 60 * 60 * 1000;

interface Line extends Answer {
  id: string;
  time: number;
}

/** A process that was killed may leave half a line. Its answer is asked for again. */
const isUsable = (line: unknown): line is Line =>
  typeof own(own(line, "response"), "text") === "string" && Date.now() - Number(own(line, "time")) < LONGEST_AGE_MS;

/** Writes each answer down as it arrives, so that a run which is cut short can resume. A finished run leaves no file. */
export class Journal implements AnswerStore {
  /** The earlier answers that this run took. */
  readonly resumed = new Set<string>();
  private readonly kept = new Set<string>();
  private readonly earlier: Map<string, Line>;
  private isUnwritable = false;

  /** `scope` stands for the providers' addresses, since another server's answers will not do. */
  constructor(
    private readonly path: string,
    private readonly scope: string,
    resumes: boolean,
  ) {
    this.earlier = new Map(resumes ? this.read().map((line) => [line.id, line]) : []);
  }

  find(key: RequestKey, provider = ""): Answer | undefined {
    const line = this.earlier.get(this.idOf(key, provider));
    if (line) this.resumed.add(line.id);
    return line && { provider: line.provider, response: line.response };
  }

  keep(key: RequestKey, answer: Answer): void {
    const id = this.idOf(key, answer.provider);
    this.kept.add(id);
    this.writing(() => appendFileSync(this.path, `\n${JSON.stringify({ id, time: Date.now(), ...answer })}`));
  }

  /** Forgets this run's answers. Those of another unfinished run stay. */
  finish(): void {
    if (!existsSync(this.path)) return;
    const others = this.read().filter(({ id }) => !this.kept.has(id) && !this.resumed.has(id));
    const text = others.map((line) => JSON.stringify(line)).join("\n");
    this.resumed.clear();
    this.writing(() => (text ? writeAtomically(this.path, text) : rmSync(this.path, { force: true })));
  }

  private idOf(key: RequestKey, provider: string): string {
    return `${this.scope} ${answerId(key, provider)}`;
  }

  private read(): Line[] {
    const text = existsSync(this.path) ? readFileSync(this.path, "utf8") : "";
    return text
      .split("\n")
      .map((line) => parseJson(line))
      .filter(isUsable);
  }

  /** A folder that cannot be written is no reason not to test. */
  private writing(write: () => void): void {
    if (this.isUnwritable) return;
    try {
      write();
    } catch (error) {
      this.isUnwritable = true;
      printProblem("warning", `This run could not resume if it were interrupted: ${messageOf(error)}`);
    }
  }
}
