import type { JSX } from "preact";
import { useId } from "preact/hooks";
import { Field } from "../../components/controls.js";
import { HubWorkspace } from "../../hub-workspace.js";
import { workspace } from "../../state/session.js";

/** Where on a hub a new draft goes. In a project it is nothing. */
export function NamespaceField(): JSX.Element | null {
  const home = workspace.value;
  const id = useId();
  const known = home instanceof HubWorkspace ? home.writableNamespaces() : [];
  if (!(home instanceof HubWorkspace) || known.length === 0) return null;
  return (
    <>
      <Field label="Namespace">
        {(control) => (
          <input
            {...control}
            list={id}
            placeholder={known[0]}
            value={home.typedNamespace.value}
            onInput={(event) => {
              home.typedNamespace.value = event.currentTarget.value;
            }}
          />
        )}
      </Field>
      <datalist id={id}>
        {known.map((namespace) => (
          <option key={namespace} value={namespace} />
        ))}
      </datalist>
    </>
  );
}
