import type { ComponentType } from "preact";
import { onDemand } from "./components/on-demand.js";
import { hubWorkspace, openHub } from "./hub-workspace.js";
import { Builder, hasSections } from "./panels/sections/builder.js";
import { isComparing } from "./preview/pickers.js";
import { Preview } from "./preview/preview.js";
import { openProject } from "./project-workspace.js";
import { playground } from "./state/playground.js";
import { item, tab } from "./state/session.js";
import type { OpenWorkspace } from "./workspace.js";

export interface Tab {
  label: string;
  /** Mounted only while its tab is chosen and an item is open, so what must last belongs in signals. */
  Panel: ComponentType;
  /** May read signals. */
  isShown?(): boolean;
  /** Whether the pickers and the variables' form stand above the panel. */
  hasInputs?: boolean;
  /** Whether the inputs and the preview stand beside the panel. */
  hasPreview?: boolean;
  /** Whether it takes most of the width, unless the user has moved the splitter. May read signals. */
  isWide?(): boolean;
  /** What Ctrl-Enter does while it is chosen. In a tab without this, the first tab that has it opens and runs. */
  run?(): Promise<void>;
}

const isRendered = (): boolean => item.value?.kind === "prompt" || item.value?.kind === "fragment";

const hasHub = (): boolean => hubWorkspace() !== undefined && (isRendered() || item.value?.kind === "pack");

const hasSeveralLanes = (): boolean => playground.value.lanes.length > 1;

/** The first that opens is shown first. */
export const WORKSPACES: OpenWorkspace[] = [openProject, openHub];

/** The right-hand tabs. */
export const TABS: Tab[] = [
  { label: "Preview", Panel: Preview, hasInputs: true, isWide: () => isComparing.value },
  { label: "Request", Panel: onDemand(async () => (await import("./preview/requests.js")).Requests), hasInputs: true },
  { label: "Builder", Panel: Builder, isShown: hasSections, hasPreview: true, isWide: () => true },
  {
    label: "Generate",
    Panel: onDemand(async () => (await import("./panels/generate/generate.js")).Generate),
    isShown: isRendered,
    isWide: hasSeveralLanes,
    run: async () => (await import("./panels/generate/conversation.js")).send(),
  },
  {
    label: "Tests",
    Panel: onDemand(async () => (await import("./panels/tests/tests.js")).Tests),
    isShown: () => item.value?.kind === "prompt",
    isWide: hasSeveralLanes,
    run: async () => (await import("./panels/tests/running.js")).runTests(),
  },
  {
    label: "Versions",
    Panel: onDemand(async () => (await import("./panels/hub/hub-panel.js")).HubPanel),
    isShown: hasHub,
  },
];

export const shownTabs = (): Tab[] => TABS.filter(({ isShown }) => isShown?.() ?? true);

export const chosenTab = (): Tab => shownTabs().find(({ label }) => label === tab.value) ?? (TABS[0] as Tab);
