import { matchesGlob } from "../../runtime/models.js";
import { isTruthy, print } from "../../runtime/values.js";
import { fragmentCycle } from "../diagnostics/catalogue/fragments.js";
import { limitExceeded } from "../diagnostics/catalogue/project.js";
import {
  envMissing,
  escapeHidesVariable,
  markerMisplaced,
  pathOutOfScope,
  tagInvalid,
} from "../diagnostics/catalogue/templates.js";
import type { Finding } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import type { FragmentSource } from "../formats/entries.js";
import { LIMITS } from "../limits.js";
import { type Parsed, parseTemplate } from "../parse/index.js";
import { printExpression } from "../parse/print.js";
import {
  type Block,
  bareName,
  type Conditional,
  type Expression,
  type Inclusion,
  type Node,
  type Value,
} from "../parse/syntax.js";
import { NO_ENVIRONMENT, type Template } from "./context.js";
import { type Folded, fold } from "./fixed.js";
import { Output } from "./output.js";
import type { Marker, Piece } from "./pieces.js";
import { rootPath, type Scope, targetOf, variableOf } from "./scope.js";
import type { PromptState } from "./state.js";

export interface LinkOptions {
  /** The override's key. Without one, this is the base template. */
  model: string | undefined;
  /** The markers that split this template into messages. */
  markers: Marker["kind"][];
}

/** What surrounds the nodes being linked. */
interface Frame {
  place: Place;
  scopes: Scope[];
  /** The number of open blocks that only a render can decide. */
  depth: number;
  /** The variables that an `#if` around these nodes has found to have a value. */
  guarded: string[];
  /** The open fragments, outermost first. */
  chain: FragmentSource[];
  indent: string;
}

/** Stops the linking of a prompt that is past a limit. */
export class LimitError extends Error {
  constructor(readonly finding: Finding) {
    super(finding.message);
  }
}

/** A fragment is parsed once for each way that its text can end, however many prompts use it. */
const parsedFragments = new WeakMap<FragmentSource, Map<string, Parsed>>();

function parseFragment(fragment: FragmentSource, { isVerbatim, line }: Pick<Inclusion, "isVerbatim" | "line">): Parsed {
  const { content } = fragment.spec;
  const ending = isVerbatim || content === "" ? "as-is" : line?.hasBreak ? "\n" : "";
  const forms = parsedFragments.get(fragment) ?? new Map<string, Parsed>();
  const parsed =
    forms.get(ending) ??
    parseTemplate(ending === "as-is" ? content : content.replace(/\n$/, "") + ending, fragment.body);
  parsedFragments.set(fragment, forms.set(ending, parsed));
  return parsed;
}

/** A fragment's own faults, which are reported even if no prompt uses it. */
export const fragmentFaults = (fragment: FragmentSource): Finding[] =>
  parseFragment(fragment, { isVerbatim: true }).findings;

/** Inlines one template's fragments, and settles what the build knows. */
class Linker {
  readonly output = new Output();

  constructor(
    private readonly state: PromptState,
    private readonly options: LinkOptions,
  ) {}

  link(nodes: Node[], frame: Frame): void {
    for (const node of nodes) {
      if (node.kind === "text") {
        const indentation = frame.indent ? frame.indent.length * node.text.split("\n").length : 0;
        this.spend(node.text.length + indentation, frame.place);
        this.output.addLines(node, frame.indent, frame.chain.at(-1)?.name);
        continue;
      }
      const place = frame.place.within(node);
      // Tags count too, or fragments that print nothing could multiply without end.
      this.spend(Math.max(node.end - node.start, 20), place);
      if (node.kind === "value") this.tag(node, place, frame);
      else if (node.kind === "block") this.block(node, place, frame);
      else if (node.kind === "inclusion") this.inclusion(node, place, frame);
      else if (node.kind === "conditional") this.conditional(node, place, frame);
      else if (node.kind === "role") this.marker({ kind: "role", role: node.role, place }, frame);
      else if (this.state.declared.has(node.name)) this.state.report(escapeHidesVariable(place, node));
    }
  }

  private spend(characters: number, place: Place): void {
    this.state.size += characters;
    if (this.state.size <= LIMITS.expandedSize) return;
    throw new LimitError(
      limitExceeded(place, { what: "characters in an expanded prompt", limit: LIMITS.expandedSize }),
    );
  }

  private need({ depth }: Frame): "always" | "in-branch" {
    return depth > 0 || this.options.model !== undefined ? "in-branch" : "always";
  }

  private fold(expression: Expression, place: Place, { scopes }: Frame): Folded {
    const checkPaths = (inner: Expression): void => {
      if (inner.kind === "call") inner.args.forEach(checkPaths);
      const target = inner.kind === "path" ? targetOf(inner, scopes) : undefined;
      if (target?.kind === "nothing")
        this.state.report(pathOutOfScope(place, { ...target, path: printExpression(inner) }));
    };
    checkPaths(expression);
    return fold(expression, scopes, place, this.state);
  }

  private marker(marker: Marker, { depth }: Frame): void {
    if (depth === 0 && this.options.markers.includes(marker.kind)) this.output.add(marker);
    else
      this.state.report(
        markerMisplaced(marker.place, { marker: `{{${marker.kind}}}`, within: depth > 0 ? "a block" : "a message" }),
      );
  }

  /** A plain name is a listed fragment, the history's marker or a value, in that order. */
  private tag(node: Value, place: Place, frame: Frame): void {
    const name = bareName(node.expression) ?? "";
    const isParameter = frame.scopes.some(({ parameters }) => parameters.includes(name));
    if (this.state.fragments.listed.has(name) && !isParameter) {
      this.inclusion({ ...node, kind: "inclusion", name, isVerbatim: true }, place, frame);
    } else if (name === "history" && this.options.markers.includes("history") && frame.scopes.length === 0) {
      this.marker({ kind: "history", place }, frame);
    } else {
      this.value(node, place, frame);
    }
  }

  private value(node: Value, place: Place, frame: Frame): void {
    const { state } = this;
    const { expression, known } = this.fold(node.expression, place, frame);
    if (!known) {
      const isGuarded = frame.guarded.includes(variableOf(expression, frame.scopes) ?? "");
      state.uses.record(
        expression,
        { type: "string", need: isGuarded ? "never" : this.need(frame) },
        frame.scopes,
        place,
        true,
      );
      this.output.add({ kind: "value", expression, place });
    } else if (known.value === undefined) {
      const advice = "Add it to the value in vars, or give it a fallback with the default helper.";
      state.report(
        tagInvalid(place, {
          problem: `The values fixed for this build hold no ${printExpression(expression)}.`,
          advice,
        }),
      );
    } else if (print(known.value)) {
      this.spend(print(known.value).length, place);
      this.output.add({ kind: "text", text: print(known.value), fragment: frame.chain.at(-1)?.name, isValue: true });
    }
  }

  private deeper(frame: Frame, place: Place): Frame {
    if (frame.depth < LIMITS.blockDepth) return { ...frame, depth: frame.depth + 1 };
    throw new LimitError(limitExceeded(place, { what: "nested blocks", limit: LIMITS.blockDepth }));
  }

  private block({ branches, otherwise: last, isStandalone }: Block, place: Place, frame: Frame): void {
    const inner = this.deeper(frame, place);
    if (branches.length > LIMITS.branches) {
      throw new LimitError(limitExceeded(place, { what: "branches of a block", limit: LIMITS.branches }));
    }
    let otherwise = last;
    let opened: string | undefined;
    for (const branch of branches) {
      const { name, parameters, body } = branch;
      const at = frame.place.within(branch);
      const { expression: subject, known } = this.fold(branch.subject, at, frame);
      const hasScope = name === "each" || name === "with";
      if (name === "each" && typeof known?.value === "string" && known.value) {
        const problem = `The value fixed for ${printExpression(branch.subject)} is text, so this loop would never run.`;
        this.state.report(
          tagInvalid(at, { problem, advice: "Declare the variable with type: array, and its JSON is read." }),
        );
      }
      if (known && !hasScope) {
        if (isTruthy(known.value) === (name === "unless")) continue;
        otherwise = body;
        break;
      }
      const type = name === "each" ? "array" : name === "with" ? "object" : "boolean";
      const variable = this.state.uses.record(subject, { type, need: "never" }, frame.scopes, at);
      this.output.add({
        kind: opened ? "else" : "open",
        opening: { name, subject, parameters },
        isStandalone,
        place: at,
      });
      opened ??= name;
      const guard = name === "if" ? variableOf(subject, frame.scopes) : undefined;
      const scopes = hasScope ? [...frame.scopes, { parameters, isLoop: name === "each", variable }] : frame.scopes;
      this.link(body, { ...inner, scopes, guarded: guard ? [...frame.guarded, guard] : frame.guarded });
    }
    if (opened && otherwise?.length) this.output.add({ kind: "else", isStandalone, place });
    this.link(otherwise ?? [], opened ? inner : frame);
    if (opened) this.output.add({ kind: "close", name: opened, isStandalone, place });
  }

  private conditional({ axis, names, isNegated, body }: Conditional, place: Place, frame: Frame): void {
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

  private inclusion(node: Inclusion, place: Place, frame: Frame): void {
    const { selectors, branches, isRequired } = this.state.fragments.resolveTag(
      node.name,
      node.range,
      place,
      frame.chain.at(-1)?.pins,
    );
    for (const [name, choices] of selectors) {
      this.state.uses.add(name, {
        place,
        type: "string",
        need: isRequired ? "always" : "never",
        selects: { choices, isRequired },
      });
    }
    const isStandalone = node.line?.hasBreak ?? false;
    const isDynamic = selectors.size > 0 && branches.length > 0;
    const inner = isDynamic ? this.deeper(frame, place) : frame;
    for (const [index, { values, fragment }] of branches.entries()) {
      const tests = [...selectors.keys()].map((name, slot): Expression => {
        return {
          kind: "call",
          helper: "eq",
          args: [rootPath([name], frame.scopes), { kind: "literal", value: values[slot] as string }],
        };
      });
      const subject: Expression | undefined =
        tests.length > 1 ? { kind: "call", helper: "and", args: tests } : tests[0];
      if (subject) {
        this.output.add({
          kind: index > 0 ? "else" : "open",
          opening: { name: "if", subject, parameters: [] },
          isStandalone,
          place,
        });
      }
      this.insert(fragment, node, place, inner);
    }
    if (isDynamic) this.output.add({ kind: "close", name: "if", isStandalone, place });
  }

  private insert(fragment: FragmentSource, node: Inclusion, tag: Place, frame: Frame): void {
    const chain = [...frame.chain, fragment];
    if (frame.chain.includes(fragment)) {
      this.state.report(fragmentCycle(tag, { chain: chain.slice(chain.indexOf(fragment)).map(({ name }) => name) }));
      return;
    }
    if (chain.length > LIMITS.fragmentDepth) {
      throw new LimitError(limitExceeded(tag, { what: "nested fragments", limit: LIMITS.fragmentDepth }));
    }
    const place = fragment.body.via(tag);
    const { nodes, findings } = parseFragment(fragment, node);
    if (!this.state.inlined.has(fragment)) {
      this.state.inlined.add(fragment);
      this.state.templates.push({ text: fragment.spec.content, place });
      for (const finding of findings) this.state.report({ ...finding, place: finding.place?.via(tag) });
    }
    // Inside a line, the fragment's first line goes on from the text before it, which is already indented.
    const first = nodes[0];
    const body = !node.line && first?.kind === "text" ? nodes.with(0, { ...first, opensLine: false }) : nodes;
    this.link(body, { ...frame, place, chain, indent: frame.indent + (node.line?.indent ?? "") });
  }
}

export function linkTemplate(template: Template, options: LinkOptions, state: PromptState): (Piece | Marker)[] {
  const linker = new Linker(state, options);
  linker.link(state.parse(template), {
    place: template.place,
    scopes: [],
    depth: 0,
    guarded: [],
    chain: [],
    indent: "",
  });
  return linker.output.pieces;
}
