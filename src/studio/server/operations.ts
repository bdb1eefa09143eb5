import { randomUUID } from "node:crypto";
import { invalid, notFound } from "../../hub/errors.js";
import { choice, optional } from "../../hub/shape.js";
import { LONG_LINE, line } from "../../hub/store/input.js";
import type { Values } from "../../runtime/values.js";
import { bytesInFormOf } from "../../support/saved-form.js";
import { quote } from "../../support/wording.js";
import type { Operated } from "../api.js";
import { filesBrokenBy, PLANS, type PlannedStep } from "./file-plans.js";
import type { LiveProject } from "./project.js";
import type { Replacement, SourceFiles } from "./source-files.js";

function replacementsOf({ fate, path, movedTo, text }: PlannedStep, files: SourceFiles): Replacement[] {
  if (path.split("/").includes("node_modules")) throw invalid(`${quote(path)} belongs to a package.`);
  const before = fate === "created" ? undefined : files.bytesOf(path);
  const after = text === undefined ? undefined : before ? bytesInFormOf(before, text) : Buffer.from(text);
  return movedTo
    ? [
        { path: movedTo, after },
        { path, before },
      ]
    : [{ path, before, after }];
}

/** Renames, duplicates, moves and deletes items. Each can be undone for as long as the studio runs. */
export class Operations {
  private readonly undos = new Map<string, Replacement[]>();

  constructor(private readonly project: LiveProject) {}

  async run(input: Values): Promise<Operated> {
    const action = choice("rename", "duplicate", "move", "delete").check(input.action, "action");
    const id = line(2000).check(input.id, "id");
    const to = optional(LONG_LINE).check(input.to, "to") ?? "";
    // The watcher may not have seen the last change yet.
    await this.project.refresh();
    const { snapshot, files } = this.project.state;
    const others = this.project.otherPacks();
    const planned = PLANS[action]({ packs: [snapshot, ...others], id, to });
    const replacements = planned.flatMap((step) => replacementsOf(step, files));
    const steps = planned.map(({ text: _text, ...step }) => step);
    files.checkUnchanged(replacements);
    if (input.dryRun)
      return { steps, broken: action === "delete" ? filesBrokenBy(planned, [snapshot, ...others]) : undefined };

    const undo = randomUUID();
    this.undos.set(undo, files.replaceAll(replacements));
    await this.project.refresh();
    const kind = snapshot.entries().get(id)?.kind;
    const isListed = this.project.state
      .items()
      .some((item) => item.kind === kind && item.name === to && item.files[0] === steps[0]?.path);
    if (action === "duplicate" && !isListed) {
      await this.undo(undo);
      throw invalid(`The project would not read ${quote(steps[0]?.path)} as ${quote(to)}, so no copy was made.`);
    }
    return { steps, undo };
  }

  async undo(id: string): Promise<void> {
    const replacements = this.undos.get(id);
    if (!replacements) throw notFound("This was undone already, or the studio has restarted since.");
    this.project.state.files.replaceAll(replacements, { isUndo: true });
    this.undos.delete(id);
    await this.project.refresh();
  }
}
