import type { HubDiagnostic } from "../../client/api.js";
import {
  API_PATH,
  type Failure,
  INFO_PATH,
  type ProjectCalls,
  type StreamCalls,
  type StudioInfo,
  type TextCalls,
} from "../api.js";

type Calls = TextCalls & ProjectCalls;

const TOKEN = "promptpack.token";

/** The token of this run, or the hub's key. It lasts as long as the browser's tab. */
export const token = (): string => sessionStorage.getItem(TOKEN) ?? "";
export const setToken = (value: string): void => sessionStorage.setItem(TOKEN, value);

/** Moves the token out of the address bar, so that no bookmark or screenshot holds it. */
export function takeToken(): boolean {
  const given = new URLSearchParams(location.hash.slice(1)).get("token");
  if (given === null) return false;
  setToken(given);
  history.replaceState(null, "", location.pathname + location.search);
  return true;
}

class ApiError extends Error {
  readonly code: string;
  readonly diagnostics: HubDiagnostic[];

  /** The status is 0 if no answer came. */
  constructor(
    readonly status: number,
    { code, detail, diagnostics = [] }: Failure,
  ) {
    super(detail);
    this.code = code;
    this.diagnostics = diagnostics;
  }
}

const codeOf = (error: unknown): unknown => (error instanceof Error && "code" in error ? error.code : undefined);
const isFailure = (status: number, hubCode: string) => (error: unknown) =>
  error instanceof ApiError ? error.status === status : codeOf(error) === hubCode;

/** These know the studio's errors and the hub's. */
export const isUnauthorized = isFailure(401, "hub-unauthorized");
export const isNotFound = isFailure(404, "hub-not-found");
export const isConflict = isFailure(409, "hub-conflict");
export const isUnreachable = isFailure(0, "hub-unavailable");

async function send(path: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(path, init).catch((error: unknown) => {
    if (init?.signal?.aborted) throw error;
    throw new ApiError(0, { code: "unreachable", detail: "The studio's server does not answer. Is it still running?" });
  });
  if (response.ok) return response;
  const fallback = { code: "failed", detail: `The server answered with status ${response.status}.` };
  throw new ApiError(response.status, { ...fallback, ...(await response.json().catch(() => fallback)) });
}

const post = (name: string, input: object, signal?: AbortSignal): Promise<Response> =>
  send(`${API_PATH}/${name}`, {
    method: "POST",
    headers: { "content-type": "application/json", ...(token() && { authorization: `Bearer ${token()}` }) },
    body: JSON.stringify(input),
    signal,
  });

export const fetchInfo = async (): Promise<StudioInfo> => (await send(INFO_PATH)).json();

export const call = async <Name extends keyof Calls>(
  name: Name,
  input: Parameters<Calls[Name]>[0],
  signal?: AbortSignal,
): Promise<ReturnType<Calls[Name]>> => (await post(name, input, signal)).json();

export async function* stream<Name extends keyof StreamCalls>(
  name: Name,
  input: Parameters<StreamCalls[Name]>[0],
  signal?: AbortSignal,
): AsyncGenerator<ReturnType<StreamCalls[Name]>> {
  const reader = (await post(name, input, signal)).body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) if (line) yield JSON.parse(line);
  }
  if (rest) yield JSON.parse(rest);
}
