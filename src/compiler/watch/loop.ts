import { existsSync } from "node:fs";
import { setTimeout as delay, setImmediate as nextTurn } from "node:timers/promises";
import { extensionOf } from "../../runtime/pack.js";
import { fileOf } from "../formats/entries.js";
import type { Session, SessionBuild } from "../project/session.js";
import { PathWatcher } from "./path-watcher.js";

export interface Watcher {
  /** Stops watching, once a build that is under way has ended. */
  close(): Promise<void>;
}

export interface Listener {
  /** Hears of the first build, and of each whose result differs from the last. */
  onBuild(build: SessionBuild): unknown;
  /** Hears of every build, even one after an edit to a comment. */
  onEachBuild?(build: SessionBuild): void;
  /** For a listener that writes files, so that one which is deleted is written again. */
  outputs?: {
    /** The absolute paths of the files that a good build writes. */
    pathsOf(build: SessionBuild): string[];
    restore(build: SessionBuild): unknown;
  };
  /** A failure that is no diagnostic, such as a full disk. Watching goes on. */
  onError(error: unknown): void;
  /** Whether watching keeps the process from ending. The default is true. */
  keepsAlive?: boolean;
}

/** How long an editor or git may leave a file empty or away in the middle of a save. */
const SETTLE_MS = 120;

/** What a listener can tell apart. */
const signatureOf = ({ packs, diagnostics, builds }: SessionBuild): string =>
  JSON.stringify([
    packs.map((pack) => extensionOf(pack)?.integrity),
    diagnostics,
    builds.map(({ plan }) => [plan.out, plan.config.types, plan.module, plan.config.standalone]),
    // A module's declarations lead to the prompts' files.
    builds.map(({ plan, sources }) => plan.module && Array.from(sources.prompts.values(), fileOf)),
  ]);

/** How much a build holds, by each measure that a half-done save would lower. */
const sizeOf = ({ builds, diagnostics }: SessionBuild): number[] => {
  const count = (measure: (build: (typeof builds)[number]) => number): number =>
    builds.reduce((sum, build) => sum + measure(build), 0);
  return [
    -diagnostics.length,
    count(({ sources }) => sources.prompts.size + [...sources.variants.values()].flat().length),
    count(({ sources }) => sources.tools.size),
    count(({ sources }) => sources.fragments.all.filter(({ spec }) => spec.content).length),
    count(({ plan }) => Object.keys(plan.config).length),
  ];
};

/** Builds now, and again after each change. It resolves when the first build is reported and the watcher is ready. */
export async function watchSession(session: Session, listener: Listener): Promise<Watcher> {
  const { onBuild, onEachBuild, outputs, onError, keepsAlive } = listener;
  let reported: { signature: string; size: number[] } | undefined;
  let running: Promise<void> | undefined;
  let outputPaths: string[] = [];
  let onChange: (() => void) | undefined;
  let isDirty = true;
  let isClosed = false;

  const lacksOutput = (): boolean => !outputPaths.every((path) => existsSync(path));

  const stillnessOrChange = (): Promise<void> =>
    new Promise((resolve) => {
      const timer = setTimeout(resolve, SETTLE_MS);
      onChange = () => {
        clearTimeout(timer);
        resolve();
      };
    });

  const step = async (): Promise<void> => {
    isDirty = false;
    // Whatever is deleting a folder of outputs must not find a new file in it.
    if (lacksOutput()) await delay(SETTLE_MS);
    let build = await session.build();
    // A build that has lost something may have caught a save half done, so it counts only once the files are still.
    for (
      let wasStill = false;
      !wasStill && sizeOf(build).some((size, index) => size < (reported?.size[index] ?? size));
    ) {
      isDirty = false;
      await stillnessOrChange();
      await nextTurn();
      wasStill = !isDirty || isClosed;
      build = await session.build();
    }
    onEachBuild?.(build);
    const signature = signatureOf(build);
    outputPaths = outputs && build.packs.length > 0 ? outputs.pathsOf(build) : [];
    try {
      if (isClosed) return;
      if (signature !== reported?.signature) await onBuild(build);
      else if (lacksOutput()) await outputs?.restore(build);
      reported = { signature, size: sizeOf(build) };
    } finally {
      if (!isClosed) await follow(build);
    }
  };

  /** A watcher that had to start anew may have missed something. */
  const follow = async ({ workspace: { root }, inputs }: SessionBuild): Promise<void> => {
    if (await inputWatcher.follow(root, inputs())) isDirty = true;
    if (outputPaths.length === 0) return;
    if ((await outputWatcher.follow(root, { files: outputPaths, folders: [] })) && lacksOutput()) isDirty = true;
  };

  const run = async (): Promise<void> => {
    while (isDirty && !isClosed) {
      // One save is several events. Waiting any longer would queue the build behind chokidar's listing of the folder.
      await nextTurn();
      await step().catch(onError);
    }
    running = undefined;
  };

  const rebuild = (): void => {
    isDirty = true;
    onChange?.();
    running ??= run();
  };
  const inputWatcher = new PathWatcher(rebuild, onError, keepsAlive);
  // It is a watcher of its own, so that writing a pack does not start another build.
  const outputWatcher = new PathWatcher(
    () => {
      if (lacksOutput()) rebuild();
    },
    onError,
    keepsAlive,
  );

  running = run();
  await running;
  return {
    async close() {
      isClosed = true;
      await running;
      await Promise.all([inputWatcher.close(), outputWatcher.close()]);
    },
  };
}
