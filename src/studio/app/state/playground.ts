import { computed, signal } from "@preact/signals";
import type { AssistantMessage } from "../../../engine/providers/provider.js";
import type { GenerationResult } from "../../../engine/types.js";
import type { Comparison } from "../../../evaluate/tests/comparison.js";
import type { Prices, TestedModel } from "../../../evaluate/tests/types.js";
import type { PromptTest } from "../../../format/index.js";
import { own } from "../../../runtime/values.js";
import type { Case, CellResult, ChangedSettings, PromptVersion } from "../../api.js";
import { openedKey } from "./session.js";

/** One of the project's texts, or a version that is published, as in `hub:1.2.0`. */
export type LaneVersion = PromptVersion | `hub:${string}`;

/** One column of a comparison: who is asked, and with which text. What it leaves out is the prompt's own choice. */
export interface Lane {
  provider?: string;
  model?: string;
  version?: LaneVersion;
  settings?: ChangedSettings;
}

export interface UserTurn {
  role: "user";
  text: string;
  /** The turn as it is sent, if a test's history has it as more than a user's text. */
  message?: object;
}

export interface ToolTurn {
  role: "tool";
  text: string;
  callId: string;
  name: string;
}

export interface AnswerTurn {
  role: "assistant";
  text: string;
  /** Who was asked. */
  lane: Lane;
  /** The form's values when it was asked for. */
  given?: Pick<PromptTest, "vars" | "state" | "route" | "seed">;
  /** An answer that is on its way counts as stopped until it ends, which is what a reload makes of it. */
  status: "done" | "stopped" | "failed" | "edited";
  failure?: string;
  /** The turn as later requests send it. An answer that did not arrive has none. */
  message?: AssistantMessage;
  result?: Omit<GenerationResult, "raw" | "message" | "messages" | "text">;
  /** What the model could not be sent. */
  warnings?: string[];
  /** Of form, by criterion, and `weighted`. */
  scores?: Record<string, number>;
}

export type Turn = UserTurn | ToolTurn | AnswerTurn;

/** A conversation. Each lane has a thread of its own, and all threads have the same user turns. */
export interface Run {
  /** From 1, for each item. */
  number: number;
  threads: Turn[][];
}

/** The last run of a prompt's tests against models. */
export interface TestRun {
  /** That of the prompt that ran. */
  promptHash?: string;
  models: TestedModel[];
  cases: Case[];
  results: CellResult[];
  /** Those of the last commit or the hub's latest version, if that was compared. */
  oldResults: CellResult[];
  comparison?: Comparison;
  warnings: string[];
  failure?: string;
}

export interface ItemRuns {
  /** Newest first. */
  runs: Run[];
  /** The number of the run that is shown and goes on. Without one, the next message starts a run. */
  shown?: number;
  tests?: TestRun;
}

/** All that Generate and Tests remember. It is plain JSON, and each change replaces it. */
export interface Playground {
  /** They stay from item to item. The first lane's model is `model` in inputs.ts, which the preview shares. */
  lanes: Lane[];
  /** By model. */
  prices: Record<string, Prices>;
  /** By `openedKey`. */
  items: Record<string, ItemRuns>;
}

export const playground = signal<Playground>({ lanes: [{}], prices: {}, items: {} });

export function changePlayground(changes: Partial<Playground>): void {
  playground.value = { ...playground.peek(), ...changes };
}

const NO_RUNS: ItemRuns = { runs: [] };

export const runsOf = (key: string): ItemRuns => own<ItemRuns>(playground.value.items, key) ?? NO_RUNS;

export const changeRuns = (key: string, changes: Partial<ItemRuns>): void =>
  changePlayground({ items: { ...playground.peek().items, [key]: { ...runsOf(key), ...changes } } });

/** Those of the open item. */
export const runs = computed(() => runsOf(openedKey.value).runs);

export const testRun = computed(() => runsOf(openedKey.value).tests);

export const shownRun = computed(() => runs.value.find(({ number }) => number === runsOf(openedKey.value).shown));
