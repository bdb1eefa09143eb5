/*
 * The door for our own tools: the hub, the studio, the command line and the plugins. What users may import is in
 * index.ts. A tool that stays open starts from `ProjectService`, and asks a `PackSnapshot` about each build. A new
 * question about a project is a method there, with its work in a file of service/, and needs no line here.
 *
 * This file only lists. The build gives each importer just the modules behind the names that it takes, so a name here
 * costs the other tools no start-up time.
 */

// A project

export { buildOnce, buildWorkspace, type PackBuild, type WorkspaceBuild } from "./compile.js";
export { NO_ENVIRONMENT } from "./link/context.js";
export { CONFIG_FILES, configIn, isConfigFile } from "./project/config.js";
export type { FormatChoice } from "./project/format-choice.js";
export { DEFAULT_FOLDERS } from "./project/includes.js";
export { isSourceFile } from "./project/read-file.js";
export type { SessionBuild as ProjectBuild } from "./project/session.js";
export { isProject, openWorkspace, type PackPlan, type Workspace } from "./project/workspace.js";
export type { EntryTrial, PackSnapshot } from "./service/pack-snapshot.js";
export type { EntryPreview } from "./service/preview.js";
export { ProjectService } from "./service/project-service.js";
export { PathWatcher } from "./watch/path-watcher.js";

// The names in it, for editors

export type { Completions } from "./project/symbols/completions.js";
export type { Explanation, Hover } from "./project/symbols/explain.js";
export { frontMatterRange } from "./project/symbols/field-help.js";
export type { Definition, NameAt, ProjectSymbols } from "./project/symbols/index.js";
export type { FileRange, ProjectSymbol, SymbolReference } from "./project/symbols/symbol.js";
export { type FileChange, textAfter } from "./service/changes.js";
export { quickFixes } from "./service/quick-fixes.js";
export { Rename, RenameRefusal } from "./service/rename/index.js";

// Its sources, and edits to them

export { spliced, splicedJson } from "./data/splice.js";
export { dialectOfFile } from "./formats/dialect-file.js";
export { fileOf, type PromptSource, stemOf } from "./formats/entries.js";
export { promptNotFound } from "./kit/repository.js";
export { whyNotSavable } from "./kit/save.js";
export { type OpenPrompt, openPrompt, saveChange, withChange } from "./service/edits.js";
export { lineOf } from "./service/entries.js";
export { movedPaths } from "./service/moved-paths.js";
export { openPromptFile } from "./service/prompt-file.js";

// Its tests

export { checkCaseFiles, loadTestCases } from "./cases/index.js";
export { readPairs } from "./cases/pairs.js";

// Diagnostics

export { sortedUnique } from "./diagnostics/diagnostic.js";
export { isError } from "./diagnostics/finding.js";
export { hasLocation } from "./diagnostics/format.js";
export type { Location } from "./diagnostics/types.js";
export { checkOutcome } from "./service/check.js";

// Files that are no sources

export { isDataFile, isDeeperThan } from "./data/read.js";
export { spelling } from "./data/shape.js";
export type { DataDocument } from "./data/yaml.js";
export { type Place, pathText } from "./diagnostics/place.js";
export { LIMITS } from "./limits.js";
export {
  assertTypes,
  fieldError,
  readDocuments,
  readLargeJson,
  readPackDocument,
  readText,
  unreadableError,
  valueOfShape,
} from "./service/documents.js";

// Finished packs

export { dialects } from "./dialects.js";
export type { Bump } from "./diff/change.js";
export { diffEnvironments } from "./diff/environments.js";
export { finishedSide, type PackSide, projectSides } from "./diff/project.js";
export { unifiedDiff } from "./diff/unified.js";
export { isRaisedEnough, leastVersion } from "./diff/version.js";
export { hashOf } from "./emit/hash.js";
export { packKeyOrder } from "./emit/key-order.js";
export { validateDocument } from "./kit/validate.js";
export { conversationIn, sourceOf, type Turn } from "./pack-text.js";
export { variablesIn } from "./pack-variables.js";
export { countTokens, ENCODING, type PromptTokens, promptTokens } from "./tokens.js";

// What a build writes

export { applyChanges, type ModuleChanges, moduleChanges, moduleRefusal } from "./emit/functions/folder.js";
export { staleModules } from "./emit/functions/stale.js";
export { emitModule } from "./emit/module.js";
export {
  assertReplaceable,
  holdsOtherCode,
  holdsOtherWork,
  outputPaths,
  overwriteRefusal,
  packRefusal,
  writeModules,
  writeOutputs,
} from "./emit/outputs.js";
export { marshalPack } from "./emit/pack.js";
export { packBytes } from "./emit/pack-bytes.js";
export { emitModuleTypes, emitTypes } from "./emit/types.js";

// From a project to a hub, and back through the lockfile

export { fragmentHash, LOCKFILE, LOCKFILE_FORMAT, referenceOf, splitReference } from "./project/lockfile.js";
export { readVersion } from "./project/version.js";
export { inFirstFormat } from "./publish/first-format.js";
export { itemOf, withProjectPins } from "./publish/project-pins.js";
export { bundle, checkDistinct, type Publication } from "./publish/publications.js";
export { selectPublications } from "./publish/selection.js";
export { publishTogether } from "./publish/together.js";
export { PinningError, type PinOptions, ProjectImports, pinsIn } from "./service/pinning.js";

// A hub's versions, each a bundle of files

export { type BuildSettings, type Built, type Bundle, buildBundle } from "./publish/bundle.js";
export { grade, type Side } from "./publish/grade.js";
export { authoredSpec, firstPrompt } from "./publish/promptdb.js";
export { checkBundle, describeBundle, describePack, diffVersions, type Facts, stampPack } from "./publish/versions.js";
export { requiredProviders } from "./requirements.js";
export { testsInBundle, variantsInBundle } from "./service/bundle-facts.js";
