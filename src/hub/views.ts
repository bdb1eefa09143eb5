import type { HubApi } from "../client/api.js";

/** Views with the same rights as another, for use within one request. */
interface Twins {
  untilAborted(signal: AbortSignal): HubApi;
  asAuthenticated?: HubApi;
}

const twins = new WeakMap<HubApi, Twins>();

export function withTwins<View extends HubApi>(view: View, own: Twins): View {
  twins.set(view, own);
  return view;
}

/** The same view, which drops its waiting compiles and renders once `signal` aborts. */
export const untilAborted = (view: HubApi, signal: AbortSignal): HubApi =>
  twins.get(view)?.untilAborted(signal) ?? view;

/**
 * For a request that only reads. Checking its key has just asked the database whether anything changed, so this view
 * does not ask again. A hub that is used without a key, or through a wrapper, has no such view.
 */
export const asAuthenticated = (view: HubApi): HubApi | undefined => twins.get(view)?.asAuthenticated;
