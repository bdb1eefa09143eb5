import { limitExceeded } from "../diagnostics/catalogue/project.js";
import { blockUnclosed, blockUnexpected } from "../diagnostics/catalogue/templates.js";
import type { Finding } from "../diagnostics/finding.js";
import type { Place, Range } from "../diagnostics/place.js";
import { LIMITS } from "../limits.js";
import { TagError } from "./expression.js";
import { type RawTag, scan } from "./scan.js";
import type { Block, Conditional, Node } from "./syntax.js";
import { blockNameOf, type Opening, readTag, type Tag } from "./tag.js";
import { controlWhitespace, type Trimmed } from "./whitespace.js";

export interface Parsed {
  nodes: Node[];
  findings: Finding[];
}

interface Open {
  node: Block | Conditional;
  opener: string;
  closer: string;
  outer: Node[];
}

const UNKNOWN: Opening = { name: "if", subject: { kind: "literal", value: true }, parameters: [] };

/** A faulty tag keeps its part in the structure, so that the tags around it get no error of their own. */
function standIn({ form, inside }: RawTag): Tag {
  if (form !== "tag") return { kind: "comment" };
  if (/^[#^]/.test(inside)) return { kind: "open", opening: UNKNOWN };
  return /^else\s/.test(inside) ? { kind: "else", opening: UNKNOWN } : { kind: "comment" };
}

/** Matches each block's tags up. */
class TreeBuilder {
  readonly root: Node[] = [];
  private body = this.root;
  private readonly open: Open[] = [];

  constructor(
    private readonly place: Place,
    private readonly findings: Finding[],
  ) {}

  add(node: Node): void {
    this.body.push(node);
  }

  enter(node: Block | Conditional, body: Node[], opener: string, closer: string): void {
    if (this.open.length === LIMITS.blockDepth) {
      this.findings.push(limitExceeded(this.place.within(node), { what: "nested blocks", limit: LIMITS.blockDepth }));
    }
    this.add(node);
    this.open.push({ node, opener, closer, outer: this.body });
    this.body = body;
  }

  branch(opening: Opening | undefined, range: Range): void {
    const block = this.open.at(-1)?.node;
    if (block?.kind !== "block" || block.otherwise) {
      this.unexpected("{{else}}", range);
      return;
    }
    this.body = [];
    if (opening) block.branches.push({ ...opening, ...range, body: this.body });
    else block.otherwise = this.body;
  }

  leave(closer: string, range: Range): void {
    const index = this.open.findLastIndex((open) => open.closer === closer);
    if (index < 0) this.unexpected(closer, range);
    else this.closeFrom(index + 1);
    // A closer that fits nothing is most likely the open block's own, misspelled.
    if (index >= 0 || closer[0] === this.open.at(-1)?.closer[0]) this.body = this.open.pop()?.outer ?? this.root;
  }

  closeFrom(index: number): void {
    for (const open of this.open.splice(index)) this.findings.push(blockUnclosed(this.place.within(open.node), open));
  }

  private unexpected(tag: string, range: Range): void {
    const open = this.open.at(-1);
    const related = open && { message: "the open block", place: this.place.within(open.node) };
    this.findings.push(blockUnexpected(this.place.within(range), { tag, expected: open?.closer }, related));
  }
}

/** Reads a source template. With any finding, its nodes are only good for finding more faults. */
export function parseTemplate(source: string, place: Place): Parsed {
  const findings: Finding[] = [];
  const scanned = scan(source, place, (finding) => findings.push(finding));
  const tags = scanned.tags.map((raw) => {
    try {
      return findings.length < LIMITS.templateErrors ? readTag(raw) : standIn(raw);
    } catch (error) {
      if (!(error instanceof TagError)) throw error;
      findings.push(error.at(place.within(raw)));
      return standIn(raw);
    }
  });
  const { texts, lines } = controlWhitespace(scanned, tags);
  const tree = new TreeBuilder(place, findings);

  // A cold build runs this unoptimised, where iterators, array patterns and adding to a spread are slow.
  for (let index = 0; index < texts.length; index++) {
    if (findings.length >= LIMITS.templateErrors) return { nodes: [], findings };
    const { text, opensLine } = texts[index] as Trimmed["texts"][number];
    const tag = tags[index];
    const raw = scanned.tags[index];
    const line = lines[index];
    const start = index > 0 ? (scanned.tags[index - 1] as RawTag).end : 0;
    if (text || opensLine) tree.add({ kind: "text", text, opensLine, start, end: raw?.start ?? source.length });
    if (!tag || !raw) break;
    const range = { start: raw.start, end: raw.end };
    if (text.endsWith("\n") && !line) tree.add({ kind: "text", text: "", opensLine: true, ...range });

    if (tag.kind === "open") {
      const [body, name]: [Node[], string] = [[], blockNameOf(raw.inside.replace(/^.[>*]?/, ""))];
      const block: Block = {
        kind: "block",
        branches: [{ ...tag.opening, ...range, body }],
        isStandalone: !!line,
        ...range,
      };
      tree.enter(block, body, `{{#${name}}}`, `{{/${name}}}`);
    } else if (tag.kind === "conditional") {
      const conditional: Conditional = { ...tag, ...range, body: [] };
      tree.enter(conditional, conditional.body, blockNameOf(raw.inside), `#ECP-NOT-${tag.axis}`);
    } else if (tag.kind === "else") tree.branch(tag.opening, range);
    else if (tag.kind === "close") tree.leave(`{{/${tag.name}}}`, range);
    else if (tag.kind === "end-conditional") tree.leave(`#ECP-NOT-${tag.axis}`, range);
    else if (tag.kind === "value")
      tree.add({ kind: "value", expression: tag.expression, start: raw.start, end: raw.end });
    else if (tag.kind === "inclusion") tree.add({ start: raw.start, end: raw.end, line, ...tag });
    else if (tag.kind !== "comment") tree.add({ ...tag, ...range });
  }
  tree.closeFrom(0);
  const isTooDeep = findings.some(({ code }) => code === limitExceeded.code);
  return { nodes: isTooDeep ? [] : tree.root, findings: findings.slice(0, LIMITS.templateErrors) };
}
