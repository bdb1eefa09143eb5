import type { JSX } from "preact";
import type { Variable } from "../../../runtime/variables.js";
import { Group } from "../components/layout.js";
import { SectionInputs } from "../panels/sections/controls.js";
import { type Compiled, compiled } from "../state/compiled.js";
import { Pickers } from "./pickers.js";
import { unfilled } from "./rendering.js";
import { invalidVariables } from "./values.js";
import { VariableField } from "./variable-field.js";

const CONVERSATION = {
  type: "array",
  items: { type: "object", properties: { role: { enum: ["user"] }, content: { enum: ["Hello"] } } },
};

function fieldsOf({ variables, extension }: Compiled): Variable[] {
  const placeholders = extension.messages?.flatMap((entry) => ("placeholder" in entry ? entry.placeholder : [])) ?? [];
  return variables
    .filter(({ fixed }) => !fixed)
    .map((variable) => (placeholders.includes(variable.name) ? { schema: CONVERSATION, ...variable } : variable));
}

/** How many fields need the user's attention. */
export function variablesNote(): string {
  const invalid = invalidVariables.value.length;
  const missing = unfilled.value.length;
  return [invalid > 0 && `${invalid} to mend`, missing > 0 && `${missing} to fill in`].filter(Boolean).join(", ");
}

export const VariableFields = (): JSX.Element | null =>
  compiled.value ? (
    <div class="variables">
      {fieldsOf(compiled.value).map((variable) => (
        <VariableField key={variable.name} variable={variable} />
      ))}
    </div>
  ) : null;

/** What a render starts from. */
export function Inputs(): JSX.Element | null {
  if (!compiled.value) return null;
  return (
    <div class="inputs panel">
      <Pickers />
      {fieldsOf(compiled.value).length > 0 && (
        <Group title="Variables" note={variablesNote()}>
          <VariableFields />
        </Group>
      )}
      <SectionInputs />
    </div>
  );
}
