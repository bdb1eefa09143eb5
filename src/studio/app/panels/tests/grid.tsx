import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { hasFailed } from "../../../../evaluate/tests/types.js";
import type { Case, CellResult, Review } from "../../../api.js";
import { Button, IconButton } from "../../components/controls.js";
import { number } from "../../components/words.js";
import { report } from "../../state/notices.js";
import { testRun } from "../../state/playground.js";
import { isSameCase } from "../../state/reviews.js";
import { hasModels } from "../../state/session.js";
import { dollars } from "../generate/figures.js";
import { describe } from "../generate/lanes.js";
import { type Cell, CellDialog, changeOf, StatusBadge } from "./cell.js";
import { loadCase, running, runTests, testedModels } from "./running.js";

const ROWS_AT_A_TIME = 100;

const placeOf = (caseIndex: number, modelIndex: number): string => `${caseIndex} ${modelIndex}`;

const byPlace = (results: CellResult[] = []): Map<string, CellResult> =>
  new Map(results.map((result) => [placeOf(result.caseIndex, result.modelIndex), result]));

/** A case that names its own model runs only in the first column. */
const runsIn = ({ test }: Case, modelIndex: number): boolean => !!test.response && (modelIndex === 0 || !test.model);

function totalOf(results: CellResult[]): string {
  if (results.length === 0) return "";
  const costs = results.flatMap(({ run }) => run?.cost ?? []);
  const cost = costs.length === results.length && dollars(costs.reduce((sum, each) => sum + each, 0));
  const passed = results.filter((result) => !hasFailed(result)).length;
  return [`${number(passed)} of ${number(results.length)} pass`, cost].filter(Boolean).join(" · ");
}

function CellButton({ cell, onOpen }: { cell: Cell; onOpen(cell: Cell): void }): JSX.Element {
  const change = changeOf(cell);
  const { failures, run } = cell.result;
  return (
    <button type="button" class="cell" title={cell.title} onClick={() => onOpen(cell)}>
      <StatusBadge result={cell.result} /> {change && <b class={change}>{change}</b>}
      <span class="cell-text">{failures[0] ?? run?.text}</span>
    </button>
  );
}

/** The cases by the models. The first column is the rendered text, which needs no model. */
export function Grid({ review: { cases, results: rendered } }: { review: Review }): JSX.Element {
  const [limit, setLimit] = useState(ROWS_AT_A_TIME);
  const [opened, setOpened] = useState<Cell>();
  const run = testRun.value;
  const needsModel = cases.some(({ test }) => test.response);
  const models = needsModel && hasModels.value ? (run?.models ?? testedModels.value) : [];
  // A case that was edited after the run has no result.
  const current = run?.results.filter(({ caseIndex }) => isSameCase(run.cases[caseIndex], cases[caseIndex])) ?? [];
  const results = byPlace(current);
  const oldResults = byPlace(run?.oldResults);

  function modelCell(one: Case, caseIndex: number, modelIndex: number): JSX.Element | null {
    if (!runsIn(one, modelIndex)) return null;
    const place = placeOf(caseIndex, modelIndex);
    const result = results.get(place);
    const isAwaited = running.value && (running.value.only ?? caseIndex) === caseIndex;
    if (!result) return <span class="muted">{isAwaited ? "Waiting…" : "Not run"}</span>;
    const title = `${one.name}, with ${describe({ provider: result.run?.provider, model: result.run?.model, ...(!result.run && models[modelIndex]) })}`;
    return <CellButton cell={{ title, result, old: oldResults.get(place) }} onOpen={setOpened} />;
  }

  function textCell({ name, test }: Case, caseIndex: number): JSX.Element | undefined {
    const result = rendered[caseIndex];
    const place = placeOf(caseIndex, 0);
    const old = test.response || !results.has(place) ? undefined : oldResults.get(place);
    return result && <CellButton cell={{ title: `${name}, as rendered`, result, old }} onOpen={setOpened} />;
  }

  const inColumn = (index: number): CellResult[] =>
    current.filter(({ caseIndex, modelIndex }) => modelIndex === index && cases[caseIndex]?.test.response);
  return (
    <>
      <table class="table test-grid">
        <thead>
          <tr>
            <th scope="col">Case</th>
            <th scope="col">
              Text <span class="total">{totalOf(rendered)}</span>
            </th>
            {models.map((model, index) => (
              <th key={index} scope="col">
                {describe(model)} <span class="total">{totalOf(inColumn(index))}</span>
              </th>
            ))}
            <td class="case-tools" />
          </tr>
        </thead>
        <tbody>
          {cases.slice(0, limit).map((one, caseIndex) => (
            <tr key={caseIndex}>
              <th scope="row">{one.name}</th>
              <td>{textCell(one, caseIndex)}</td>
              {models.map((_model, modelIndex) => (
                <td key={modelIndex}>{modelCell(one, caseIndex, modelIndex)}</td>
              ))}
              <td class="case-tools">
                <IconButton icon="edit" label={`Load ${one.name} into the form`} onClick={() => loadCase(one)} />
                {hasModels.value && (
                  <IconButton
                    icon="play"
                    label={`Run ${one.name}`}
                    disabled={!!running.value}
                    onClick={() => runTests(caseIndex).catch(report)}
                  />
                )}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {needsModel && !hasModels.value && (
        <p class="field-note">
          A hub has no models, so only the text is tested. To test the answers, run{" "}
          <code>promptpack studio --hub {location.origin}</code>.
        </p>
      )}
      {!needsModel && (
        <p class="field-note">
          No test here has a <code>response</code>, so no model is asked.
        </p>
      )}
      {cases.length > limit && (
        <Button onClick={() => setLimit(limit + ROWS_AT_A_TIME)}>Show more of the {number(cases.length)} cases</Button>
      )}
      {opened && <CellDialog cell={opened} onClose={() => setOpened(undefined)} />}
    </>
  );
}
