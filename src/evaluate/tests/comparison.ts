import { NotRecorded } from "./asker.js";
import { labelOf } from "./models.js";
import { mean, type PairedChange, pairedChange } from "./paired.js";
import { type Summary, summarize } from "./summary.js";
import { hasFailed, type TestCase, type TestedModel, type TestResult } from "./types.js";
import { cellId, type Unchanged } from "./unchanged.js";

/** What one version did with one case. */
export interface CaseSide {
  passed: number;
  /** More than 1 with repeats. */
  runs: number;
  /** Like `text`, of its first run that failed, or else of its first. */
  failures: string[];
  text?: string;
}

export interface ComparedCase {
  prompt: string;
  name: string;
  caseIndex: number;
  modelIndex: number;
  /** Absent for a test that asks no model, or names its own. */
  model?: string;
  old?: CaseSide;
  new: CaseSide;
}

export interface ModelComparison {
  model: string;
  /** The cases that were compared. */
  cases: number;
  /** Those of them that both versions treat alike. */
  unchanged: number;
  /** Those unchanged ones for which no answer was at hand. They count in `paired`, but not in `old` and `new`. */
  unasked: number;
  fixed: number;
  broke: number;
  old: Summary;
  new: Summary;
  /** Absent if no case was compared. */
  paired?: PairedChange;
}

export interface Comparison {
  models: ModelComparison[];
  /** They pass more often than before. */
  fixed: ComparedCase[];
  broke: ComparedCase[];
  /** They fail as often as before. */
  stillFailing: ComparedCase[];
  /** Their prompt is new, so they have no `old`. */
  added: ComparedCase[];
  /** The old version cannot run them, as when it needs a variable that they no longer give. */
  incomparable: ComparedCase[];
  /** The new version cannot run them, or an answer is missing on either side. */
  errors: ComparedCase[];
}

interface Sides {
  cases: TestCase[];
  models: TestedModel[] | undefined;
  results: TestResult[];
  oldResults: TestResult[];
  renderOnly?: boolean;
  unchanged?: Unchanged;
  isUnasked?(result: TestResult): boolean;
}

interface Pair {
  olds: TestResult[];
  news: TestResult[];
  difference: number;
  isUnchanged: boolean;
}

const NOT_RECORDED = new NotRecorded().message;
export const isNotRecorded = ({ status, failures }: TestResult): boolean =>
  status === "error" && failures[0] === NOT_RECORDED;

const isError = ({ status }: TestResult): boolean => status === "error";
const lacksAnswer = (result: TestResult): boolean => result.isProviderFault === true || isNotRecorded(result);

export function byCell(results: TestResult[]): Map<string, TestResult[]> {
  const cells = new Map<string, TestResult[]>();
  for (const result of results) cells.set(cellId(result), [...(cells.get(cellId(result)) ?? []), result]);
  return cells;
}

export const passRateOf = (repeats: TestResult[]): number => mean(repeats.map((one) => Number(!hasFailed(one))));

function sideOf(repeats: TestResult[]): CaseSide {
  const shown = repeats.find(isError) ?? repeats.find(hasFailed) ?? repeats[0];
  const passed = repeats.filter((result) => !hasFailed(result)).length;
  return { passed, runs: repeats.length, failures: shown?.failures ?? [], text: shown?.run?.text };
}

/** The usual advice, to record, would keep only the new version's answers. */
function oldSideOf(repeats: TestResult[]): CaseSide {
  const side = sideOf(repeats);
  const failures = ["No response is recorded for this version. Name a model to ask, with --provider and --model."];
  return repeats.some(isNotRecorded) ? { ...side, failures } : side;
}

function modelComparison(model: string, pairs: Pair[]): ModelComparison {
  const differences = pairs.map(({ difference }) => difference);
  return {
    model,
    cases: pairs.length,
    unchanged: pairs.filter(({ isUnchanged }) => isUnchanged).length,
    unasked: pairs.filter(({ news }) => news.length === 0).length,
    fixed: differences.filter((difference) => difference > 0).length,
    broke: differences.filter((difference) => difference < 0).length,
    old: summarize(pairs.flatMap(({ olds }) => olds)),
    new: summarize(pairs.flatMap(({ news }) => news)),
    paired: pairs.length > 0 ? pairedChange(differences) : undefined,
  };
}

/** Pairs two runs of the same cases and models. */
export function comparisonOf(sides: Sides): Comparison {
  const { cases, models = [{}], results, oldResults, renderOnly, unchanged, isUnasked } = sides;
  const lists: Omit<Comparison, "models"> = {
    fixed: [],
    broke: [],
    stillFailing: [],
    added: [],
    incomparable: [],
    errors: [],
  };
  const columns = models.map((model) => ({ label: labelOf(model, models), pairs: [] as Pair[] }));
  const oldCells = byCell(oldResults);
  for (const [id, news] of byCell(results)) {
    const [first] = news;
    if (!first) continue;
    const { prompt, name, caseIndex, modelIndex } = first;
    const test = cases[caseIndex]?.test;
    const column = test?.response && test.model === undefined && !renderOnly ? columns[modelIndex] : undefined;
    const olds = oldCells.get(id);
    const compared = {
      prompt,
      name,
      caseIndex,
      modelIndex,
      model: column?.label,
      old: olds && oldSideOf(olds),
      new: sideOf(news),
    };
    const isUnchanged = unchanged?.hasCell(first) ?? false;

    if (isUnasked && news.some(isUnasked)) column?.pairs.push({ olds: [], news: [], difference: 0, isUnchanged });
    else if (news.some(isError) || olds?.some(lacksAnswer)) lists.errors.push(compared);
    else if (!olds) lists.added.push(compared);
    else if (olds.some(isError)) lists.incomparable.push(compared);
    else {
      const difference = passRateOf(news) - passRateOf(olds);
      if (difference !== 0) lists[difference > 0 ? "fixed" : "broke"].push(compared);
      else if (news.some(hasFailed)) lists.stillFailing.push(compared);
      column?.pairs.push({ olds, news, difference, isUnchanged });
    }
  }
  return { models: columns.map(({ label, pairs }) => modelComparison(label, pairs)), ...lists };
}
