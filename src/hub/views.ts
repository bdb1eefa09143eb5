import type { HubApi } from "../client/api.js";

/** For each view of a hub, how to make its twin for one request. */
const twins = new WeakMap<HubApi, (signal: AbortSignal) => HubApi>();

export function withTwin<View extends HubApi>(view: View, twin: (signal: AbortSignal) => HubApi): View {
  twins.set(view, twin);
  return view;
}

/** The same view, which drops its waiting compiles and renders once `signal` aborts. */
export const untilAborted = (view: HubApi, signal: AbortSignal): HubApi => twins.get(view)?.(signal) ?? view;
