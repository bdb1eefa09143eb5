import { PromptPackError } from "../../runtime/error.js";
import type { AdapterOptions, Unsupported } from "../options.js";
import type { Invalid } from "./turn.js";

/** Messages hold no values, but they do hold positions in a history, so the list needs a limit. */
const MOST_REMEMBERED = 1000;
const warned = new Set<string>();

/** What a report is about, without the adapter and the place. */
export const subjectOf = ({ adapter, path, message }: Unsupported): string =>
  message.slice(`${adapter} cannot send `.length, message.lastIndexOf(` (${path} of prompt `));

/** Tells the caller what a request cannot hold. */
export class Reporter {
  constructor(
    protected readonly adapter: string,
    private readonly taskType: string,
    private readonly onUnsupported: AdapterOptions["onUnsupported"],
  ) {}

  /** For input that no provider could take, so `onUnsupported` has no say. */
  readonly invalid: Invalid = (path, problem) => {
    const message = `${this.adapter} cannot use prompt "${this.taskType}": ${path} ${problem}.`;
    throw new PromptPackError("request-invalid", message, { prompt: this.taskType });
  };

  /** Throws, unless the caller takes it. Gives an empty list, to stand in a `flatMap` for what is left out. */
  unsupported(path: string, what: string): [] {
    const unsupported = this.describe(path, what);
    if (!this.onUnsupported) {
      const hint = "Remove it, or pass onUnsupported to go on without it.";
      throw new PromptPackError("request-unsupported", `${unsupported.message} ${hint}`, { prompt: this.taskType });
    }
    this.onUnsupported(unsupported);
    return [];
  }

  /** As `unsupported`, but with no `onUnsupported` it warns once and goes on. */
  warn(path: string, what: string): [] {
    if (this.onUnsupported) return this.unsupported(path, what);
    const { message } = this.describe(path, what);
    if (!warned.has(message) && warned.size < MOST_REMEMBERED) {
      warned.add(message);
      console.warn(`promptpack: ${message} The request goes without it.`);
    }
    return [];
  }

  private describe(path: string, what: string): Unsupported {
    const { adapter, taskType } = this;
    return { adapter, path, message: `${adapter} cannot send ${what} (${path} of prompt "${taskType}").` };
  }
}
