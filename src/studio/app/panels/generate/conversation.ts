import { batch, computed, signal } from "@preact/signals";
import type { ToolCall } from "../../../../engine/providers/provider.js";
import type { Generation, PromptVersion } from "../../../api.js";
import { listed } from "../../components/words.js";
import { hubReference, hubWorkspace } from "../../hub-workspace.js";
import { unfilled } from "../../preview/rendering.js";
import { invalidVariables } from "../../preview/values.js";
import { answer, compiled, env, recompile, subject } from "../../state/compiled.js";
import { inputs, promptState, route, seed, setInputs } from "../../state/inputs.js";
import { beforeLeaving } from "../../state/memory.js";
import {
  type AnswerTurn,
  changeRuns,
  type Lane,
  type LaneVersion,
  type Run,
  runs,
  runsOf,
  shownRun,
  type Turn,
} from "../../state/playground.js";
import { hasModels, openedKey, workspace } from "../../state/session.js";
import { currentInputs } from "./as-test.js";
import { Asking } from "./asking.js";
import { checkModels, lanes, modelOf, providerOf, publishedIn, setLanes, versionOf } from "./lanes.js";
import {
  lastAnswerOf,
  messagesOf,
  openCallsOf,
  upToLastQuestion,
  userPositions,
  withResult,
  writtenAnswer,
} from "./turns.js";

const askings = signal<Asking[]>([]);

/** The answers that the shown run is waiting for. */
export const awaited = computed(() =>
  askings.value.filter(({ key, runNumber }) => key === openedKey.value && runNumber === shownRun.value?.number),
);

/** Why nothing can be sent. */
export const obstacle = computed(() => {
  if (answer.value?.isStale) return answer.value.failure ?? "Mend the prompt's errors before you send it.";
  if (invalidVariables.value.length > 0) return `Mend ${listed(invalidVariables.value)} before you send the prompt.`;
  if (unfilled.value.length > 0) return `Fill in ${listed(unfilled.value)} before you send the prompt.`;
  return undefined;
});

/** A provider refuses a history in which a call has no result. */
export const waitsForTools = computed(
  () => shownRun.value?.threads.some((thread) => openCallsOf(thread).length > 0) ?? false,
);

const canAsk = (): boolean => hasModels.value && !!compiled.value && !obstacle.value && checkModels();

function changeThread(key: string, number: number, index: number, change: (thread: Turn[]) => Turn[]): void {
  const changed = (run: Run): Run => ({ ...run, threads: run.threads.with(index, change(run.threads[index] ?? [])) });
  changeRuns(key, { runs: runsOf(key).runs.map((run) => (run.number === number ? changed(run) : run)) });
}

// An answer that a reload cuts off keeps the text that has come.
beforeLeaving.add(() => {
  for (const { key, runNumber, threadIndex, text } of askings.value)
    changeThread(key, runNumber, threadIndex, (thread) =>
      thread.map((turn) => (turn === lastAnswerOf(thread) ? { ...turn, text: text.value } : turn)),
    );
});

/** Shows these threads as a new run. The one that they came from stays as it was. */
export function startRun(threads: Turn[][]): Run {
  const run = { number: (runs.value[0]?.number ?? 0) + 1, threads };
  changeRuns(openedKey.value, { runs: [run, ...runs.value], shown: run.number });
  return run;
}

/** As in a prompt test, so that a score here is the one that `min_score` sees. */
function questionOf(thread: Turn[], text: string | undefined): string {
  const asked = upToLastQuestion(thread);
  const history = messagesOf(asked.slice(0, -1)).map((message) => JSON.stringify(message));
  return [text, ...history, ...asked.slice(-1).map((turn) => turn.text)].join("\n\n");
}

/** The server knows the project's own texts. What comes from a hub is sent along. */
async function textFor(version: LaneVersion): Promise<Pick<Generation, "version" | "pack">> {
  const published = publishedIn(version);
  if (published)
    return { pack: (await hubWorkspace()?.hub.pull(`${hubReference()}:${published}`, { env: env.value }))?.pack };
  return workspace.value?.hasNamespaces ? { pack: compiled.value?.pack } : { version: version as PromptVersion };
}

/** Adds the next answer to one thread of a run of the open item. */
function ask({ number, threads }: Run, index: number): void {
  const thread = threads[index] ?? [];
  const chosen = lanes.value[index] ?? lastAnswerOf(thread)?.lane ?? {};
  if (!subject.value) return;
  const key = openedKey.value;
  const lane = { ...chosen, provider: providerOf(chosen), model: modelOf(chosen), version: versionOf(chosen) };
  const choices = { state: promptState.value, route: route.value, seed: seed.value };
  const { version, ...asked } = lane;
  const request = { ...subject.value, ...choices, ...asked, model: chosen.model, input: messagesOf(thread) };
  const whole = textFor(version).then((text) => ({ ...request, ...text }));
  const hydrator = compiled.value?.hydrator;
  // Only once there is an answer, so that values which do not render fail in their turn, with the server's message.
  const question = (): string => questionOf(thread, hydrator?.hydrate(request.state, request));
  const given = currentInputs();
  const asking = new Asking(key, number, index);
  batch(() => {
    askings.value = [...askings.value, asking];
    changeThread(key, number, index, () => [...thread, { role: "assistant", status: "stopped", text: "", lane }]);
  });
  void asking.answer(whole, lane, question).then((turn) =>
    batch(() => {
      if (askings.value.includes(asking))
        changeThread(key, number, index, (now) => now.toSpliced(thread.length, 1, { ...turn, given }));
      askings.value = askings.value.filter((other) => other !== asking);
    }),
  );
}

function askAll(run: Run): void {
  for (const index of run.threads.keys()) ask(run, index);
}

/** A thread for each lane. A lane that is new goes on from the first one's history. */
const threadsByLane = (run: Run | undefined): Turn[][] =>
  lanes.value.map((_lane, index) => run?.threads[index] ?? run?.threads[0] ?? []);

/** Sends the user's message. Without one, it asks the last question again, in a new run. */
export async function send(): Promise<void> {
  // The last keystroke may have broken or mended the prompt.
  await recompile();
  const run = shownRun.value;
  const text = inputs.value.input;
  if (awaited.value.length > 0 || (text !== "" && waitsForTools.value) || !canAsk()) return;
  if (text === "") return askAll(startRun(threadsByLane(run).map(upToLastQuestion)));
  const threads = threadsByLane(run).map((thread): Turn[] => [...thread, { role: "user", text }]);
  if (run && run.threads.length <= threads.length) {
    const longer = { ...run, threads };
    changeRuns(openedKey.value, { runs: runs.value.map((other) => (other === run ? longer : other)) });
    askAll(longer);
  } else askAll(startRun(threads));
  setInputs({ input: "" });
}

export function stop(): void {
  for (const asking of awaited.value) asking.stop();
}

/** The model goes on once each of its calls has a result. Gives whether the result was taken. */
export function giveResult(index: number, { id, name }: ToolCall, text: string): boolean {
  const run = shownRun.value;
  if (!run || !canAsk()) return false;
  const thread = withResult(run.threads[index] ?? [], { role: "tool", text, callId: id, name });
  changeThread(openedKey.value, run.number, index, () => thread);
  if (openCallsOf(thread).length === 0) ask({ ...run, threads: run.threads.with(index, thread) }, index);
  return true;
}

/** Starts a run in which the answer at this place is asked for again. */
export function askAgain(index: number, position: number): void {
  const threads = shownRun.value?.threads;
  if (threads && canAsk()) ask(startRun(threads.with(index, threads[index]?.slice(0, position) ?? [])), index);
}

/** Starts a run that goes on from the edited turn. A user's turn changes in every thread. Gives whether it could. */
export function editTurn(index: number, position: number, text: string): boolean {
  const threads = shownRun.value?.threads ?? [];
  const thread = threads[index] ?? [];
  const turn = thread[position];
  if (turn?.role === "assistant") {
    startRun(threads.with(index, [...thread.slice(0, position), { ...writtenAnswer(text), given: turn.given }]));
    return true;
  }
  if (!turn || !canAsk()) return false;
  if (turn.role === "user") {
    const nth = userPositions(thread).indexOf(position);
    const edited = (each: Turn[]): Turn[] => [...each.slice(0, userPositions(each)[nth]), { role: "user", text }];
    askAll(startRun(threadsByLane(shownRun.value).map(edited)));
    return true;
  }
  // The results of the same answer's other calls stay.
  const next = thread.findIndex(({ role }, later) => later > position && role !== "tool");
  const edited = thread.slice(0, next < 0 ? undefined : next).with(position, { ...turn, text });
  const run = startRun(threads.with(index, edited));
  if (openCallsOf(edited).length === 0) ask(run, index);
  return true;
}

/** The conversation goes on without this lane, as a new run, so that its answers are not lost. */
export function removeLane(index: number): void {
  const threads = shownRun.value?.threads ?? [];
  batch(() => {
    setLanes(lanes.value.toSpliced(index, 1));
    if (threads.length > 1 && index < threads.length) startRun(threads.toSpliced(index, 1));
  });
}

/** Shows a run, with the lanes that it last had. Without one, the next message starts a new conversation. */
export function showRun(run?: Run): void {
  batch(() => {
    changeRuns(openedKey.value, { shown: run?.number });
    const laneOf = (thread: Turn[], index: number): Lane =>
      thread.findLast((turn): turn is AnswerTurn => turn.role === "assistant" && turn.status !== "edited")?.lane ??
      lanes.value[index] ??
      {};
    if (run) setLanes(run.threads.map(laneOf));
  });
}

export function clearRuns(): void {
  const own = askings.value.filter(({ key }) => key === openedKey.value);
  askings.value = askings.value.filter((asking) => !own.includes(asking));
  for (const asking of own) asking.stop();
  changeRuns(openedKey.value, { runs: [], shown: undefined });
  setInputs({ unsent: undefined });
}
