import { existsSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { coldCompile } from "./cold-compile.js";
import { compileScaling } from "./compile-scaling.js";
import { firstRender } from "./first-render.js";
import { hubFairness, hubResolve, hubScaling } from "./hub.js";
import { hydrate } from "./hydrate.js";
import { languageServer } from "./language-server.js";
import { CLI, type Subject } from "./measure.js";
import { moduleFirstRender, moduleSize } from "./module-bundle.js";
import { againstPackc } from "./packc.js";
import { moduleBlocks, renderBlocks } from "./render-blocks.js";
import { renderChat } from "./render-chat.js";
import { moduleVariables, renderVariables } from "./render-variables.js";
import { sizes } from "./sizes.js";
import { smallCompile } from "./small-compile.js";
import { streamMemory } from "./stream-memory.js";
import { studioKeystroke } from "./studio-keystroke.js";
import { testReplay } from "./test-replay.js";
import { watchEdit } from "./watch-edit.js";

const SUBJECTS: Subject[] = [
  renderVariables,
  renderBlocks,
  renderChat,
  hydrate,
  streamMemory,
  firstRender,
  moduleVariables,
  moduleBlocks,
  moduleSize,
  moduleFirstRender,
  coldCompile,
  smallCompile,
  againstPackc,
  compileScaling,
  watchEdit,
  testReplay,
  hubResolve,
  hubScaling,
  hubFairness,
  studioKeystroke,
  languageServer,
  sizes,
];

const filter = process.argv[2] ?? "";
const chosen = SUBJECTS.filter(({ name }) => name.includes(filter));
if (chosen.length === 0) {
  console.error(`No benchmark's name holds "${filter}". They are: ${SUBJECTS.map(({ name }) => name).join(", ")}.`);
  process.exit(2);
}
if (!existsSync(CLI)) {
  console.error("The benchmarks measure the built package. Run `npm run build` first.");
  process.exit(2);
}

console.log(`Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
for (const { name, work, run } of chosen) {
  console.log(`\n${name}: ${work}`);
  for (const line of await run()) console.log(`  ${line}`);
}
