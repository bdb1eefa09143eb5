import type { JSX } from "preact";
import { own } from "../../../runtime/values.js";
import type { Variable } from "../../../runtime/variables.js";
import { Group } from "../components/layout.js";
import { SectionInputs } from "../panels/sections/controls.js";
import { type Compiled, compiled } from "../state/compiled.js";
import { inputs, setState } from "../state/inputs.js";
import { Pickers } from "./pickers.js";
import { unfilled } from "./rendering.js";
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

function setVariable(name: string, value: unknown): void {
  const others = Object.entries(inputs.value.state.vars ?? {}).filter(([other]) => other !== name);
  setState({ vars: Object.fromEntries(value === undefined ? others : [...others, [name, value]]) });
}

/** What a render starts from. */
export function Inputs(): JSX.Element | null {
  if (!compiled.value) return null;
  const fields = fieldsOf(compiled.value);
  const missing = unfilled.value.length;
  return (
    <div class="inputs panel">
      <Pickers />
      {fields.length > 0 && (
        <Group title="Variables" note={missing > 0 && `${missing} to fill in`}>
          <div class="variables">
            {fields.map((variable) => (
              <VariableField
                key={variable.name}
                variable={variable}
                value={own(inputs.value.state.vars, variable.name)}
                onChange={(value) => setVariable(variable.name, value)}
              />
            ))}
          </div>
        </Group>
      )}
      <SectionInputs />
    </div>
  );
}
