import { randomBytes, timingSafeEqual } from "node:crypto";
import { once, setMaxListeners } from "node:events";
import { realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Hono } from "hono";
import { HubError } from "../../client/hub-error.js";
import type { CompileOptions } from "../../compiler/index.js";
import { countTokens, isProject } from "../../compiler/service.js";
import { notFound } from "../../hub/errors.js";
import { localOnly } from "../../hub/http/local-only.js";
import { type Listener, listen } from "../../hub/serve.js";
import { INTEGER, list, OBJECT, optional, TEXT } from "../../hub/shape.js";
import { LINE, LONG_LINE, line } from "../../hub/store/input.js";
import type { Values } from "../../runtime/values.js";
import { sha256 } from "../../support/sha256.js";
import { HUB_PATH, type ProjectCalls, type Subject } from "../api.js";
import { addCalls, addStreams, type Guard, type Handlers, refusalOf } from "./calls.js";
import { copyExamples } from "./examples.js";
import { generate } from "./generate.js";
import { forward, type HubLink, publishItem } from "./hub-link.js";
import { addLibrettoRoutes } from "./libretto-routes.js";
import { Memory, memoryFolder } from "./memory.js";
import { type ProviderSettings, type Surroundings, usableProviders } from "./models.js";
import { describeName } from "./names.js";
import { Operations } from "./operations.js";
import { addPages } from "./pages.js";
import { LiveProject } from "./project.js";
import { searchText } from "./search.js";
import { review, survey, TestRuns } from "./tests.js";
import { textCalls } from "./text-calls.js";

export interface StudioOptions extends Pick<CompileOptions, "cwd" | "id" | "env" | "from"> {
  config?: string;
  /** The default is any free one. */
  port?: number;
  /** The one that Generate starts with. */
  provider?: string;
  providerOptions?: ProviderSettings;
  /** Reads the project as git last committed it. */
  lastCommit?: Surroundings["lastCommit"];
  /** In place of the config's `hub.url`, and of PROMPTPACK_API_KEY. */
  hub?: Partial<HubLink>;
}

export interface Studio extends Listener {
  /** It shows the examples, because the folder is no project. */
  isExamples: boolean;
}

function tokenGuard(token: string): Guard {
  return (request) => {
    const given = request.header("x-api-key") ?? request.header("authorization")?.replace(/^bearer +/i, "") ?? "";
    if (!timingSafeEqual(sha256(given), sha256(token))) {
      throw new HubError(
        "hub-unauthorized",
        "This needs the studio's token. Open the address that promptpack studio printed.",
      );
    }
  };
}

function editsOf(input: Values): Record<string, string> {
  const edits = Object.entries(optional(OBJECT).check(input.edits, "edits") ?? {});
  return Object.fromEntries(edits.map(([path, text]) => [path, TEXT.check(text, "An edit")]));
}

const unsavedOf = (input: Values): Omit<Subject, "id"> => ({
  env: optional(LINE).check(input.env, "env"),
  edits: editsOf(input),
});

const subjectOf = (input: Values): Subject => ({ id: line(2000).check(input.id, "id"), ...unsavedOf(input) });

function projectCalls(
  project: LiveProject,
  { provider, providerOptions = {} }: StudioOptions,
  hubLink: () => HubLink | undefined,
  needHub: () => HubLink,
  memory: () => Memory,
): Handlers<ProjectCalls> {
  const operations = new Operations(project);
  return {
    operate: (input) => operations.run(input),
    async undo({ id }) {
      await operations.undo(LINE.check(id, "id"));
      return {};
    },
    search: (input) => ({
      hits: searchText(project.state, list(TEXT, 100).check(input.terms, "terms"), editsOf(input)),
    }),
    recall: () => memory().recall(),
    remember({ key, value = null }) {
      memory().remember(TEXT.check(key, "key"), value);
      return {};
    },
    project() {
      const { state } = project;
      const { config } = state.snapshot.build.plan;
      const items = state.items();
      const listed = new Set(items.flatMap(({ files }) => files));
      const link = hubLink();
      return {
        id: config.id,
        items,
        diagnostics: state.snapshot.diagnostics().filter(({ file = "" }) => !listed.has(file)),
        env: config.env,
        environments: state.snapshot.environments(),
        folders: {
          prompt: state.snapshot.folderFor("prompts"),
          fragment: state.snapshot.folderFor("fragments"),
          tool: state.snapshot.folderFor("tools"),
        },
        providers: usableProviders(providerOptions),
        provider,
        hub: link && { url: link.url.replace(/(?<=\/\/)[^/]*@/, ""), namespace: config.hub?.namespace },
      };
    },
    read: ({ path }) => project.state.files.read(LONG_LINE.check(path, "path")),
    async save({ path, text, etag }) {
      const stored = project.state.files.save(LONG_LINE.check(path, "path"), TEXT.check(text, "text"), etag);
      await project.refresh();
      return stored;
    },
    compile(input) {
      const { name: _name, ...preview } = project.state.preview(subjectOf(input));
      return preview;
    },
    nameAt: (input) =>
      describeName(project.state, {
        path: LONG_LINE.check(input.path, "path"),
        offset: INTEGER.check(input.offset, "offset"),
        edits: editsOf(input),
      }),
    tokens: ({ texts }) => ({ counts: list(TEXT, 100_000).check(texts, "texts").map(countTokens) }),
    publish: async (input) => {
      // The watcher may not have seen the last change yet.
      await project.refresh();
      return publishItem(project.state, line(2000).check(input.id, "id"), input, needHub());
    },
  };
}

async function* changes(project: LiveProject, signal: AbortSignal): AsyncGenerator<{ revision: number }> {
  while (!signal.aborted) {
    const { revision } = project;
    yield { revision };
    // The wait ends without a change only when the signal fires, and then so does the loop.
    if (revision === project.revision) await once(project, "change", { signal }).catch(() => {});
  }
}

/** Serves a project to a browser, on loopback. The address holds this run's token. */
export async function startStudio(options: StudioOptions = {}): Promise<Studio> {
  const { cwd = ".", config, id, env, from, port = 0, providerOptions: providers = {} } = options;
  const examples = config === undefined && !isProject(cwd) ? copyExamples() : undefined;
  const project = new LiveProject({ cwd: examples ?? cwd, config, id, env, from });
  const token = randomBytes(24).toString("base64url");
  const closing = new AbortController();
  // Each open stream listens, and a few tabs have more than Node's ten.
  setMaxListeners(0, closing.signal);
  const needToken = tokenGuard(token);
  const hubLink = (): HubLink | undefined => {
    const url = options.hub?.url ?? project.state.snapshot.build.plan.config.hub?.url;
    return url === undefined ? undefined : { url, apiKey: options.hub?.apiKey ?? process.env.PROMPTPACK_API_KEY };
  };
  const memory = (): Memory => {
    const { root, build } = project.state.snapshot;
    // What is kept of the examples goes when they do.
    return new Memory(
      examples ? join(examples, ".studio") : memoryFolder(`${realpathSync(root)}\n${build.plan.config.id}`),
    );
  };
  const needHub = (): HubLink => {
    const link = hubLink();
    if (!link) throw notFound("This project has no hub. Set hub.url in its config.");
    return link;
  };

  const { lastCommit = () => Promise.reject(notFound("These files are in no git repository.")) } = examples
    ? {}
    : options;
  const surroundings = { providers, lastCommit };
  const testRuns = new TestRuns(surroundings);

  const app = new Hono().use(localOnly((path) => path !== "/", "The studio answers")).onError(refusalOf);
  addPages(app, { mode: examples ? "examples" : "project", needsKey: false });
  addCalls(app, needToken, {
    ...textCalls((file) => project.state.snapshot.formatOf(file)),
    ...projectCalls(project, options, hubLink, needHub, memory),
  });
  addStreams(app, needToken, closing.signal, {
    changes: (_input, signal) => changes(project, signal),
    generate: (input, signal) => generate(project.state, subjectOf(input), input, surroundings, signal),
    test: (input, signal) => testRuns.run(project.state, subjectOf(input), input, signal),
    review: (input, signal) => review(project.state, subjectOf(input), signal),
    survey: (input, signal) =>
      survey(project.state, { ...unsavedOf(input), ids: list(TEXT, 100_000).check(input.ids, "ids") }, signal),
  });
  addLibrettoRoutes(app, needToken, providers);
  app.all(`${HUB_PATH}/*`, ({ req }) => {
    needToken(req);
    return forward(req, needHub());
  });

  const listener = await listen(app, port, "127.0.0.1").catch((error: unknown) => {
    if (examples) rmSync(examples, { recursive: true, force: true });
    throw error;
  });
  await project.start(console.error);
  return {
    url: `${listener.url}/#token=${token}`,
    isExamples: examples !== undefined,
    async close() {
      closing.abort();
      await Promise.all([listener.close(), project.close()]);
      if (examples) rmSync(examples, { recursive: true, force: true });
    },
  };
}
