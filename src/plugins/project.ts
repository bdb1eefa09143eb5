import { join, resolve } from "node:path";
import { type Diagnostic, formatDiagnostics } from "../compiler/index.js";
import {
  assertReplaceable,
  emitModule,
  emitModuleTypes,
  type ProjectBuild,
  ProjectService,
  writeModules,
} from "../compiler/service.js";
import { listed, quote } from "../support/wording.js";
import { writeAtomically } from "../support/write.js";
import type { PluginOptions } from "./options.js";

export const PREFIX = "~promptpack/";
const DECLARATIONS = "promptpack-env.d.ts";

export const errorsOf = ({ diagnostics }: ProjectBuild): Diagnostic[] =>
  diagnostics.filter(({ severity }) => severity === "error");

export const warningsOf = ({ diagnostics }: ProjectBuild): Diagnostic[] =>
  diagnostics.filter(({ severity }) => severity === "warning");

export const describe = (diagnostics: Diagnostic[]): string => formatDiagnostics(diagnostics).trimEnd();

/** For a module whose errors are reported already, since some bundlers write a bundle in spite of them. */
export const failingModule = (message: string): string =>
  `throw new Error(${JSON.stringify(message)});\nexport default undefined;\n`;

/** The prompts behind a bundler's `~promptpack/` modules. */
export class Project {
  readonly service: ProjectService;
  private latest: Promise<ProjectBuild> | undefined;

  constructor(
    private readonly root: string,
    { config, from, strict }: PluginOptions,
  ) {
    this.service = new ProjectService({ cwd: root, config, from, strict });
  }

  /** Builds what the files hold now. `warn` hears if the declarations cannot be written, which spoils no bundle. */
  refresh(warn: (message: string) => void): Promise<ProjectBuild> {
    this.latest = this.service.build().then((build) => this.accept(build, warn));
    return this.latest;
  }

  /** Takes a build of `service` as the one that modules come from. Throws if the config's `module` cannot be written. */
  accept(build: ProjectBuild, warn: (message: string) => void): ProjectBuild {
    this.latest = Promise.resolve(build);
    if (build.packs.length === 0) return build;
    writeModules(build);
    const path = join(build.workspace.root, DECLARATIONS);
    const text = emitModuleTypes(build.packs.map((pack) => [PREFIX + pack.id, pack]));
    try {
      assertReplaceable(path);
      writeAtomically(path, text);
    } catch (error) {
      warn(`${DECLARATIONS} was not written. ${error instanceof Error ? error.message : error}`);
    }
    return build;
  }

  current(): Promise<ProjectBuild> {
    return this.latest ?? this.refresh(console.warn);
  }

  /** The absolute path of a diagnostic's file. */
  pathOf(file: string): string {
    return resolve(this.root, file);
  }

  async moduleFor(specifier: string): Promise<string> {
    const build = await this.current();
    if (build.packs.length === 0) return failingModule(describe(errorsOf(build)));
    const pack = build.packs.find(({ id }) => PREFIX + id === specifier);
    if (pack) return emitModule(pack);
    const known = listed(build.packs.map(({ id }) => PREFIX + id));
    throw new Error(`There is no pack for ${quote(specifier)}. This project has ${known}.`);
  }
}
