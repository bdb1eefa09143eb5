import { mediaTypeOfUrl } from "../../adapters/normalize/media-type.js";
import { quote } from "../../support/wording.js";
import { argumentRead } from "../../template/arguments.js";
import { matchesGlob } from "../../template/glob.js";
import { printExpression } from "../../template/pack/print-expression.js";
import { resolvePath, scopesInside, startsScope } from "../../template/scope.js";
import type {
  ConditionalNode,
  InclusionNode,
  SourceBlock,
  SourceMarker,
  SourceNode,
  SourceValue,
} from "../../template/source/nodes.js";
import { type Branch, bareName, type Expression } from "../../template/tree.js";
import { isTruthy } from "../../template/values.js";
import { fragmentCycle } from "../diagnostics/catalogue/fragments.js";
import { limitExceeded } from "../diagnostics/catalogue/project.js";
import { envMissing, escapeHidesVariable, markerMisplaced, tagInvalid } from "../diagnostics/catalogue/templates.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import type { FragmentSource } from "../formats/entries.js";
import { LIMITS } from "../limits.js";
import { NO_ENVIRONMENT, type Template } from "./context.js";
import { checkMediaUrl, printedAsDotprompt, roleOfValue } from "./dotprompt-values.js";
import { fixedText, resolveExpression } from "./fixed.js";
import { type Frame, insideBlock, LimitError, topFrame } from "./frame.js";
import { nameWithArguments, passedTo, selectionTest } from "./inclusion.js";
import { type HistoryMarker, type LinkedBlock, type LinkedNode, type MarkerKind, placeOf } from "./linked.js";
import { Output } from "./output.js";
import { parseFragment } from "./parse.js";
import { roleNamed } from "./split.js";
import type { PromptState } from "./state.js";
import { wholeVariable } from "./uses.js";

export interface LinkOptions {
  /** The override's key. Without one, this is the base template. */
  model: string | undefined;
  /** The markers that this template may hold. */
  markers: MarkerKind[];
}

const SUBJECT_TYPES = { if: "boolean", unless: "boolean", each: "array", with: "object" } as const;

/** Inlines one template's fragments, and settles what the build knows. */
class Linker {
  readonly output = new Output();

  constructor(
    private readonly state: PromptState,
    private readonly options: LinkOptions,
  ) {}

  link(nodes: SourceNode[], frame: Frame): void {
    for (const node of nodes) {
      if (node.kind === "text") {
        const indentation = frame.indent ? frame.indent.length * node.text.split("\n").length : 0;
        this.spend(node.text.length + indentation, frame.place);
        this.output.addLines(node, frame.indent, frame.chain.at(-1)?.name);
        continue;
      }
      const place = frame.place.within(node.range);
      // Tags count too, or fragments that print nothing could multiply without end.
      this.spend(Math.max(node.range.end - node.range.start, 20), place);
      if (node.kind === "value") this.tag(node, place, frame);
      else if (node.kind === "block") this.block(node, place, frame);
      else if (node.kind === "inclusion") this.inclusion(node, place, frame);
      else if (node.kind === "conditional") this.conditional(node, place, frame);
      else if (node.kind === "escape") {
        if (this.state.declared.has(node.name)) this.state.report(escapeHidesVariable(place, node));
      } else if (node.kind !== "error") this.marker(node, place, frame);
    }
  }

  private spend(characters: number, place: Place): void {
    this.state.size += characters;
    if (this.state.size <= LIMITS.expandedSize) return;
    throw new LimitError(
      limitExceeded(place, { what: "characters in an expanded prompt", limit: LIMITS.expandedSize }),
    );
  }

  /** A plain name is a block parameter or an argument, a listed fragment, the history's marker or a variable. */
  private tag({ expression, range }: SourceValue, place: Place, frame: Frame): void {
    const name = bareName(expression) ?? "";
    const isListed = this.state.fragments.listed.has(name);
    const mayBeField = frame.scopes.length > 0 && !frame.syntax;
    const isHistory = name === "history" && this.options.markers.includes("history") && !mayBeField;
    if ((isListed || isHistory) && !isBoundLocally(expression, frame)) {
      if (isListed)
        this.inclusion(
          { kind: "inclusion", name: { text: name, range }, args: [], isVerbatim: true, range },
          place,
          frame,
        );
      else if (frame.depth === 0) this.output.add({ kind: "history", place });
      else this.state.report(markerMisplaced(place, { marker: "history", within: "a block" }));
      return;
    }
    const printed = this.printed(expression, place, frame, true);
    if (typeof printed !== "string") {
      const value = frame.syntax ? printedAsDotprompt(printed, place, frame, this.state) : printed;
      this.output.add({ kind: "value", expression: value, place });
    } else if (printed)
      this.output.add({ kind: "text", text: printed, fragment: frame.chain.at(-1)?.name, isValue: true });
  }

  /** An expression whose text is wanted: that text if the build knows it, or else what a render must evaluate. */
  private printed(given: Expression, place: Place, frame: Frame, isBare = false): string | Expression {
    const { state } = this;
    const { expression, known } = resolveExpression(given, place, frame, state);
    if (known) {
      const text = fixedText(known.value, expression, placeOf(given, place), state.report);
      this.spend(text.length, place);
      return text;
    }
    const isGuarded = frame.guarded.includes(wholeVariable(expression, frame.scopes) ?? "");
    const need = isGuarded ? "never" : frame.depth > 0 || this.options.model !== undefined ? "in-branch" : "always";
    state.uses.record(expression, { type: "string", need, isBare }, frame.scopes, place);
    return expression;
  }

  private marker(node: SourceMarker, place: Place, frame: Frame): void {
    if (!this.options.markers.includes(node.kind)) {
      const within = node.kind === "role" ? "a message" : "a section, or a part of a message";
      this.state.report(markerMisplaced(place, { marker: node.kind, within }));
      return;
    }
    const argument = (given: Expression, settle = (text: string): string => text): Expression => {
      const printed = this.printed(given, place, frame);
      return typeof printed === "string" ? { kind: "literal", value: settle(printed) } : printed;
    };
    if (node.kind === "role") {
      const role = argument(node.role, (name) => roleNamed(name, placeOf(node.role, place), this.state.report));
      this.output.add(
        frame.syntax && role.kind !== "literal" ? roleOfValue(role, place) : { kind: "role", role, place },
      );
    } else if (node.kind === "media") {
      const url = argument(node.url);
      if (frame.syntax) checkMediaUrl(url, place, frame, this.state);
      const written = node.contentType;
      const contentType = written
        ? argument(written, (type) => checkedMediaType(type, placeOf(written, place), this.state.report))
        : mediaTypeShownBy(url);
      this.output.add({ kind: "media", url, contentType, place });
    } else {
      this.output.add({ kind: "cache", place });
    }
  }

  private addBranch(block: LinkedBlock, branch: Branch<LinkedNode>, write: () => void): void {
    if (block.branches.push(branch) === 1) this.output.add(block);
    this.output.inside(branch.body, block.isStandalone, write);
  }

  private block({ branches, otherwise: last, isStandalone }: SourceBlock, place: Place, frame: Frame): void {
    const { state } = this;
    const inner = insideBlock(frame, place);
    if (branches.length > LIMITS.branches)
      throw new LimitError(limitExceeded(place, { what: "branches of a block", limit: LIMITS.branches }));
    const block: LinkedBlock = { kind: "block", branches: [], isStandalone, place };
    let otherwise = last ?? [];
    for (const branch of branches) {
      const { name, parameters, body } = branch;
      const at = frame.place.within(branch.range);
      const { expression: subject, known } = resolveExpression(branch.subject, at, frame, state);
      if (name === "each" && typeof known?.value === "string" && known.value) {
        const problem = `The value fixed for ${printExpression(branch.subject)} is text, so this loop would never run.`;
        const advice = "Declare the variable with type: array, and its JSON is read.";
        state.report(tagInvalid(placeOf(branch.subject, at), { problem, advice }));
      }
      if (known && !startsScope(branch)) {
        if (isTruthy(known.value) === (name === "unless")) continue;
        otherwise = body;
        break;
      }
      state.uses.record(subject, { type: SUBJECT_TYPES[name], need: "never" }, frame.scopes, at);
      const linked: Branch<LinkedNode> = { name, subject, parameters, body: [] };
      const guard = name === "if" ? wholeVariable(subject, frame.scopes) : undefined;
      const guarded = guard ? [...frame.guarded, guard] : frame.guarded;
      const scopes = scopesInside(linked, frame.scopes);
      this.addBranch(block, linked, () => this.link(body, { ...inner, scopes, guarded }));
    }
    if (block.branches.length === 0) {
      this.link(otherwise, frame);
    } else if (otherwise.length > 0) {
      block.otherwise = [];
      this.output.inside(block.otherwise, isStandalone, () => this.link(otherwise, inner));
    }
  }

  private conditional({ axis, names, isNegated, body }: ConditionalNode, place: Place, frame: Frame): void {
    const { state } = this;
    const subject = axis === "MODEL" ? this.options.model : state.context.env;
    state.hasEnvironments ||= axis === "ENV";
    if (axis === "MODEL") for (const name of names) state.models.set(name, state.models.get(name) ?? place);
    else if (subject === undefined) {
      state.report(envMissing(place, { names }));
      return;
    }
    // With no environment on purpose, a hub drops the negated blocks too.
    const isOff = axis === "ENV" && subject === NO_ENVIRONMENT;
    const matches = subject !== undefined && names.some((name) => matchesGlob(name, subject));
    if (matches !== isNegated && !isOff) this.link(body, frame);
    else this.output.dropBlock();
  }

  private inclusion(node: InclusionNode, tag: Place, frame: Frame): void {
    const { state } = this;
    const place = tag.within(node.name.range);
    const name = nameWithArguments(node.name.text, place, frame, state);
    const pins = frame.chain.at(-1)?.pins;
    const { selectors, branches, isRequired } = state.fragments.resolveTag(name, node.versions, place, pins);
    for (const [selector, choices] of selectors) {
      const need = isRequired ? "always" : "never";
      state.uses.add(selector, { place, type: "string", need, selects: { choices, isRequired } });
    }
    const passed = passedTo(node, tag, frame, state);
    const block: LinkedBlock = { kind: "block", branches: [], isStandalone: node.line?.hasBreak, place: tag };
    for (const { choice, fragment } of branches) {
      if (choice.size === 0) {
        this.insert(fragment, node, tag, { ...frame, passed });
        continue;
      }
      const subject = selectionTest(choice, frame.scopes);
      const inner = { ...insideBlock(frame, tag), passed };
      this.addBranch(block, { name: "if", subject, parameters: [], body: [] }, () =>
        this.insert(fragment, node, tag, inner),
      );
    }
  }

  private insert(fragment: FragmentSource, node: InclusionNode, tag: Place, frame: Frame): void {
    const chain = [...frame.chain, fragment];
    if (frame.chain.includes(fragment)) {
      this.state.report(fragmentCycle(tag, { chain: chain.slice(chain.indexOf(fragment)).map(({ name }) => name) }));
      return;
    }
    if (chain.length > LIMITS.fragmentDepth)
      throw new LimitError(limitExceeded(tag, { what: "nested fragments", limit: LIMITS.fragmentDepth }));
    const place = fragment.body.via(tag);
    const { nodes, findings } = parseFragment(fragment, node);
    if (!this.state.inlined.has(fragment)) {
      this.state.inlined.add(fragment);
      this.state.templates.push({ text: fragment.spec.content, place, syntax: fragment.syntax });
      for (const finding of findings) this.state.report({ ...finding, place: finding.place?.via(tag) });
    }
    // Inside a line, the fragment's first line goes on from the text before it, which is already indented.
    const first = nodes[0];
    const body = !node.line && first?.kind === "text" ? nodes.with(0, { ...first, opensLine: false }) : nodes;
    this.link(body, {
      ...frame,
      place,
      syntax: fragment.syntax,
      chain,
      indent: frame.indent + (node.line?.indent ?? ""),
    });
  }
}

function mediaTypeShownBy(url: Expression): Expression | undefined {
  const value = url.kind === "literal" ? mediaTypeOfUrl(`${url.value}`) : undefined;
  return value ? { kind: "literal", value } : undefined;
}

/** An empty type is none, so the address must show it. */
function checkedMediaType(type: string, place: Place, report: Report): string {
  if (type && !/^[\w.+-]+\/[\w.+*-]+(?:\s*;.*)?$/.test(type))
    report(
      tagInvalid(place, { problem: `${quote(type)} is no media type.`, advice: 'Write one such as "image/png".' }),
    );
  return type;
}

/** Whether an expression is a block's parameter or a fragment's argument. */
function isBoundLocally(expression: Expression, { scopes, passed }: Frame): boolean {
  if (expression.kind !== "path") return false;
  const target = resolvePath(expression, scopes);
  const named = passed.map((open) => ({ ...open, context: undefined }));
  return (target && "isParameter" in target && target.isParameter) || !!argumentRead(expression, scopes, named);
}

export function linkTemplate(
  template: Template,
  options: LinkOptions,
  state: PromptState,
): (LinkedNode | HistoryMarker)[] {
  const linker = new Linker(state, options);
  linker.link(state.parse(template), topFrame(template.place, template.syntax));
  return linker.output.root;
}
