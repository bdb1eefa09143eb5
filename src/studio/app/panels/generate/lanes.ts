import { batch, computed, signal } from "@preact/signals";
import type { Settings } from "../../../../engine/hydrator.js";
import type { Prices } from "../../../../evaluate/tests/types.js";
import { own } from "../../../../runtime/values.js";
import type { PromptVersion } from "../../../api.js";
import { hubReference } from "../../hub-workspace.js";
import { compiled } from "../../state/compiled.js";
import { model, route } from "../../state/inputs.js";
import { changePlayground, type Lane, type LaneVersion, playground } from "../../state/playground.js";
import { project, workspace } from "../../state/session.js";

export const MOST_LANES = 3;

const LABELS: Record<PromptVersion, string> = {
  edited: "As edited",
  saved: "As saved",
  committed: "Last commit",
};

/** The number of a version that is published. */
export const publishedIn = (version: LaneVersion): string | undefined => /^hub:(.*)/.exec(version)?.[1];

export const labelOf = (version: LaneVersion): string =>
  own<string>(LABELS, version) ?? `Version ${publishedIn(version)}`;

/** A hub's draft saves itself, and is in no repository. */
export const ownVersions = (): LaneVersion[] =>
  workspace.value?.hasNamespaces ? ["edited"] : ["edited", "saved", "committed"];

/** A lane stays when the workspace changes, and then its version may have no meaning. */
export function versionOf({ version = "edited" }: Lane): LaneVersion {
  const isKnown = publishedIn(version) ? hubReference() !== undefined : ownVersions().includes(version);
  return isKnown ? version : "edited";
}

/** As the user has set them. */
export const lanes = computed(() =>
  playground.value.lanes.map((lane, index): Lane => (index === 0 ? { ...lane, model: model.value } : lane)),
);

export function setLanes(all: Lane[]): void {
  batch(() => {
    model.value = all[0]?.model;
    changePlayground({ lanes: all });
  });
}

export const changeLane = (index: number, changes: Lane): void =>
  setLanes(lanes.value.map((lane, position) => (position === index ? { ...lane, ...changes } : lane)));

/** The prompt's own settings for a lane's model. */
export const settingsFor = (lane: Lane): Settings =>
  compiled.value?.hydrator.settings({ route: route.value, model: lane.model }) ?? {};

export function providerOf(lane: Lane): string {
  const { providers = [], provider: preselected } = project.value ?? {};
  const wishes = [lane.provider, preselected, settingsFor(lane).provider, ...providers];
  return wishes.find((name) => providers.includes(name ?? "")) ?? "";
}

export const modelOf = (lane: Lane): string | undefined => lane.model ?? settingsFor(lane).model;

export const lacksModel = (lane: Lane): boolean => modelOf(lane) === undefined && providerOf(lane) !== "mock";

/** Whether a run has been refused for want of a model, which the empty fields then say. */
export const asksForModel = signal(false);

/** Gives whether each lane has a model. If not, the first empty field asks for one. */
export function checkModels(): boolean {
  asksForModel.value = lanes.value.some(lacksModel);
  return !asksForModel.value;
}

export const pricesOf = (name: string | undefined): Prices | undefined =>
  own<Prices>(playground.value.prices, name ?? "");

/** Who is asked, and what differs from the prompt in the editor. */
export function describe({ provider, model: name, version = "edited", settings = {} }: Lane): string {
  const changes = Object.entries(settings).flatMap(([key, value]) => (value === undefined ? [] : `${key} ${value}`));
  return [provider, name, version !== "edited" && labelOf(version).toLowerCase(), ...changes]
    .filter(Boolean)
    .join(" · ");
}
