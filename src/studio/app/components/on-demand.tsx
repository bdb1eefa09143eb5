import { signal } from "@preact/signals";
import type { ComponentType } from "preact";
import { useEffect } from "preact/hooks";
import { messageOf } from "../../../runtime/error.js";
import { Empty } from "./layout.js";

/** A component whose script is fetched when it is first shown, so that the first screen does not wait for it. */
export function onDemand(load: () => Promise<ComponentType>): ComponentType {
  const outcome = signal<{ Loaded?: ComponentType; failure?: string }>({});
  const fetchIt = async (): Promise<void> => {
    outcome.value = await load().then(
      (Loaded) => ({ Loaded }),
      (error: unknown) => ({ failure: messageOf(error) }),
    );
  };
  return function OnDemand() {
    const { Loaded, failure } = outcome.value;
    useEffect(() => void (Loaded || fetchIt()), []);
    if (Loaded) return <Loaded />;
    if (failure === undefined) return <p class="empty loading">Loading…</p>;
    return (
      <Empty icon="error" title="This panel could not be loaded">
        <p>Check that the studio still runs, and reload the page. {failure}</p>
      </Empty>
    );
  };
}
