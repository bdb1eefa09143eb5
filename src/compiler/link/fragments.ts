import { posix } from "node:path";
import type { FragmentRef } from "../../format/index.js";
import { print } from "../../runtime/values.js";
import { convert } from "../../runtime/variables.js";
import { normalPath } from "../../support/files.js";
import { quote } from "../../support/wording.js";
import {
  fillSelectors,
  fixedFolder,
  hasSelectors,
  normalName,
  selectorsIn,
  selectorValues,
} from "../../template/name-pattern.js";
import { SIMPLE_NAME } from "../../template/tree.js";
import {
  fragmentDuplicate,
  fragmentMissing,
  importMissing,
  importUnsatisfied,
} from "../diagnostics/catalogue/fragments.js";
import { limitExceeded } from "../diagnostics/catalogue/project.js";
import { tagInvalid } from "../diagnostics/catalogue/templates.js";
import { firstDefined } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import type { FragmentSource, Pinned, PromptSource } from "../formats/entries.js";
import { declaredType } from "../formats/variable-values.js";
import { LIMITS } from "../limits.js";
import { versionOf } from "../project/fragment-index.js";
import { referenceOf, splitReference } from "../project/lockfile.js";
import { fitsRange } from "../project/version.js";
import type { Declared, LinkContext } from "./context.js";

export interface Reference extends FragmentRef {
  range?: string;
  /** Those of the imported fragment that holds the tag. They win over the project's own fragments. */
  pins?: Pinned;
  place: Place;
}

/** What a reference inserts. A plain one has no selectors and at most one branch. */
export interface Resolution {
  /** The variables that choose at run time, with the values that each can take. */
  selectors: Map<string, unknown[]>;
  /** Each fragment, with the value of each selector that chooses it. */
  branches: { choice: Map<string, unknown>; fragment: FragmentSource }[];
  isRequired: boolean;
}

/** Finds the fragments that one prompt refers to. */
export class FragmentFinder {
  /** The entries of the prompt's `fragments` list, by name. */
  readonly listed = new Map<string, Reference>();
  /** The fixed variables that chose a fragment. */
  readonly fixedSelectors = new Map<string, Place>();
  private readonly file: string;

  constructor(
    prompts: PromptSource[],
    private readonly declared: Declared,
    private readonly fixed: ReadonlyMap<string, unknown>,
    private readonly context: LinkContext,
  ) {
    this.file = prompts[0]?.place.source.file ?? "";
    for (const [order, { spec, place: specPlace }] of prompts.entries()) {
      for (const [index, entry] of (spec.fragments ?? []).entries()) {
        const name = normalName(entry.name);
        const place = specPlace.at("fragments", index, entry.path ? "path" : "name");
        const twin = declared.get(name)?.place.at("name") ?? (order === 0 ? this.listed.get(name)?.place : undefined);
        if (twin)
          context.report(fragmentDuplicate(specPlace.at("fragments", index, "name"), { name }, firstDefined(twin)));
        const path = entry.path && normalPath(posix.dirname(place.source.file), normalName(entry.path));
        if (!this.listed.has(name)) this.listed.set(name, { ...entry, name, path, place });
      }
    }
  }

  /** A tag's name means the entry of the prompt's list, if that has one. */
  resolveTag(name: string, range: string | undefined, place: Place, pins?: Pinned): Resolution {
    const listed = range === undefined && !pins ? this.listed.get(name) : undefined;
    return this.resolve(listed ?? { name, range, place, pins });
  }

  resolve(reference: Reference): Resolution {
    const { name, path, place, required: isRequired = true } = reference;
    const resolution: Resolution = { selectors: new Map(), branches: [], isRequired };
    if (!hasSelectors(path ?? name)) {
      const fragment = this.find(path ?? name, reference, "");
      if (fragment) resolution.branches.push({ choice: new Map(), fragment });
      return resolution;
    }
    const pattern = fillSelectors(path ?? name, (selector) => {
      if (!this.fixed.has(selector)) return undefined;
      this.fixedSelectors.set(selector, place);
      return print(this.fixed.get(selector));
    });
    const names = [...new Set(selectorsIn(pattern))];
    if (!names.every((selector) => SIMPLE_NAME.test(selector))) {
      const advice = "Write it as in persona_{{region}}.";
      this.context.report(tagInvalid(place, { problem: "A fragment's name can hold only plain variables.", advice }));
      return resolution;
    }
    if (selectorsIn(pattern).length > LIMITS.selectors) {
      this.context.report(limitExceeded(place, { what: "variables in a fragment's name", limit: LIMITS.selectors }));
      return resolution;
    }
    for (const selector of names) resolution.selectors.set(selector, this.choicesOf(selector, pattern, reference));

    const choices = [...resolution.selectors.values()];
    const count = choices.reduce((product, { length }) => product * length, 1);
    if (count > LIMITS.branches) {
      this.context.report(limitExceeded(place, { what: "branches of a dynamic fragment", limit: LIMITS.branches }));
      return resolution;
    }
    if (count === 0 && isRequired) this.context.report(fragmentMissing(place, { name: pattern, names: [] }));
    let combinations = [new Map<string, unknown>()];
    for (const [selector, values] of resolution.selectors)
      combinations = combinations.flatMap((choice) => values.map((value) => new Map(choice).set(selector, value)));
    for (const choice of combinations) {
      const target = fillSelectors(pattern, (selector) => print(choice.get(selector)));
      const reason = Array.from(choice, ([selector, value]) => `${selector} is ${quote(value)}`).join(" and ");
      const fragment = this.find(target, reference, reason);
      if (fragment) resolution.branches.push({ choice, fragment });
    }
    return resolution;
  }

  /** The variable's `enum`, else the values for which a fragment exists. */
  private choicesOf(selector: string, pattern: string, { path, pins }: Reference): unknown[] {
    const { library } = this.context;
    const spec = this.declared.get(selector)?.spec;
    if (spec?.validation?.enum) return spec.validation.enum;
    const candidates = path === undefined ? this.namesFor(pins) : library.filesBelow(fixedFolder(pattern));
    const type = spec ? declaredType(spec) : "string";
    return selectorValues(pattern, selector, candidates).flatMap((text) => convert(text, type) ?? []);
  }

  private namesFor(pins: Pinned | undefined): string[] {
    const { library } = this.context;
    const imported = [...((pins ?? library.pinned())?.keys() ?? [])].map((reference) => splitReference(reference)[0]);
    return pins ? imported : [...library.fragmentNames(this.file), ...imported];
  }

  private find(
    target: string,
    { name, path, range, place, pins, required = true }: Reference,
    choice: string,
  ): FragmentSource | undefined {
    const { library, report } = this.context;
    const atPath = path === undefined ? undefined : library.fragmentAt(target, name);
    if (atPath) return atPath;
    const versions = path === undefined && !pins ? library.fragmentsNamed(target, this.file) : [];
    const fits = (fragment: FragmentSource): boolean => range === undefined || fitsRange(versionOf(fragment), range);
    const reference = referenceOf(target, range);
    const fragment =
      versions.find(fits) ?? (path === undefined ? (pins ?? library.pinned())?.get(reference) : undefined);
    if (fragment || !required) return fragment;
    if (path === undefined && library.pinned()) {
      report(importMissing(place, { reference, names: this.namesFor(pins), name: target }));
    } else if (range !== undefined && versions.length > 0) {
      report(importUnsatisfied(place, { name: target, range, versions: versions.map(versionOf) }));
    } else {
      const names = path === undefined ? library.fragmentNames(this.file) : library.filesBelow(posix.dirname(target));
      report(fragmentMissing(place, { name: target, names, choice }));
    }
    return undefined;
  }
}
