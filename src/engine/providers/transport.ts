import { messageOf, PromptPackError } from "../../runtime/error.js";

export type Send = (url: string, init: RequestInit) => Promise<Response>;

/** Node's `fetch` gives up after this long without a header or a byte, whatever its signal says. */
export const NODE_FETCH_LIMIT_MS = 300_000;
const NO_TIMEOUTS = { headersTimeout: 0, bodyTimeout: 0 };

interface Dispatcher {
  dispatch(options: object, handler: object): boolean;
}

const globalDispatcher = (version: number): Dispatcher | undefined =>
  Reflect.get(globalThis, Symbol.for(`undici.globalDispatcher.${version}`));

/** Goes through the process's own dispatcher, so that a proxy or certificates which the app set there still hold. */
const PATIENT: Dispatcher = {
  dispatch(options, handler) {
    // Version 2 came with another interface for handlers.
    const dispatcher = ("onRequestStart" in handler && globalDispatcher(2)) || globalDispatcher(1);
    if (!dispatcher) throw new Error("this Node has no known way to wait over 300 s, so pass the option fetch");
    return dispatcher.dispatch({ ...options, ...NO_TIMEOUTS }, handler);
  },
};

/** A `fetch` that only its signal stops. Hosts other than Node ignore the dispatcher. */
export const patientFetch: Send = (url, init) => fetch(url, { ...init, ...({ dispatcher: PATIENT } as object) });

/** In a variable, so that a bundler leaves it out of an app that uses no proxy, or runs where it cannot. */
const PROXY_LIBRARY: string = "undici";

async function openProxy(uri: string): Promise<Send> {
  const undici: typeof import("undici") = await import(
    /* webpackIgnore: true */ /* @vite-ignore */ PROXY_LIBRARY
  ).catch((error: unknown) => {
    const message = `A proxy needs Node and the package ${PROXY_LIBRARY} (${messageOf(error)}). Pass the option fetch in its place.`;
    throw new PromptPackError("provider-invalid", message);
  });
  // Many proxies allow a tunnel only to port 443, so plain HTTP goes without one.
  const agent = new undici.ProxyAgent({ uri, proxyTunnel: false });
  const dispatcher = agent.compose(
    (dispatch) => (options, handler) => dispatch({ ...options, ...NO_TIMEOUTS }, handler),
  );
  return (url, init) => (undici.fetch as unknown as Send)(url, { ...init, ...({ dispatcher } as object) });
}

export function proxiedFetch(uri: string): Send {
  let opened: Promise<Send> | undefined;
  return async (url, init) => {
    opened ??= openProxy(uri);
    return (await opened)(url, init);
  };
}
