import { parentPort, workerData } from "node:worker_threads";
import { RECORDINGS_FILE } from "../../evaluate/tests/recordings.js";
import { CommandError } from "../command.js";
import { loadBaseline } from "./baseline.js";
import type { CommitOutcome } from "./last-commit.js";

const outcome: CommitOutcome = await loadBaseline("git:HEAD", workerData, RECORDINGS_FILE).then(
  ({ packs }) => ({ packs }),
  (error: unknown) => {
    if (error instanceof CommandError) return { refusal: error.message };
    throw error;
  },
);
parentPort?.postMessage(outcome);
