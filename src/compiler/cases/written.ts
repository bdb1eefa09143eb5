import type { TestCase } from "../../evaluate/tests/types.js";
import type { Pack, PromptTest } from "../../format/index.js";
import type { Values } from "../../runtime/values.js";
import type { Variable } from "../../runtime/variables.js";
import { sectionVariables } from "../../sections/state.js";
import { emptyExpectations } from "../check/rules/test-expectation-empty.js";
import { type Place, pathText } from "../diagnostics/place.js";
import type { PromptSource } from "../formats/entries.js";
import { variablesIn } from "../pack-variables.js";
import { asWritten, schemaOf } from "./cell-values.js";

export function variablesFor(pack: Pack, { name, spec }: PromptSource): Map<string, Variable> {
  const variables = new Map([...variablesIn(pack, name)].filter(([, { fixed }]) => !fixed));
  for (const other of sectionVariables(spec.sections)) if (!variables.has(other)) variables.set(other, { name: other });
  return variables;
}

function withValuesAsWritten(test: PromptTest, place: Place, variables: Map<string, Variable>): PromptTest {
  const mended = (vars: Values, at: Place): Values =>
    Object.fromEntries(
      Object.entries(vars).map(([name, value]) => {
        const variable = variables.get(name);
        return [name, variable ? asWritten(value, at.at(name), schemaOf(variable)) : value];
      }),
    );
  const { vars, state } = test;
  return {
    ...test,
    ...(vars && { vars: mended(vars, place.at("vars")) }),
    ...(state?.vars && { state: { ...state, vars: mended(state.vars, place.at("state", "vars")) } }),
  };
}

export interface WrittenTest extends Pick<TestCase, "name" | "test" | "fault"> {
  place: Place;
}

/** A prompt's tests, before their tables and functions are read. */
export const writtenTests = (source: PromptSource, variables: Map<string, Variable>): WrittenTest[] =>
  (source.spec.tests ?? []).map((written, index) => {
    const place = source.place.at("tests", index);
    const [empty] = emptyExpectations(written);
    return {
      place,
      name: written.name ?? `test ${index + 1}`,
      test: withValuesAsWritten(written, place, variables),
      fault:
        empty && `${pathText(empty)} is empty, so it would check nothing. If its text starts with #, put it in quotes.`,
    };
  });
