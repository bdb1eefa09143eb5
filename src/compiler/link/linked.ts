import type { ChatRules, MediaReference, PackMessage, Placeholder } from "../../format/index.js";
import type { BlockNode, Expression, MarkerNode, TextNode, ValueNode } from "../../template/tree.js";
import type { Place } from "../diagnostics/place.js";

/* A linked template is the language's tree with fragments inlined, and with all settled that the build can settle. */

export interface LinkedText extends TextNode {
  /** The innermost fragment that it comes from. */
  fragment?: string;
  /** It is a value that the build fixed. */
  isValue?: boolean;
  /** It is the inside of a raw block. */
  isRaw?: boolean;
  /** It is the default assembly of a prompt's sections, and already in the pack's syntax. */
  isAssembly?: boolean;
}

export interface LinkedBlock extends BlockNode<LinkedNode> {
  place: Place;
}

export type LinkedNode = LinkedText | LinkedBlock | ((ValueNode | MarkerNode) & { place: Place });

/** Where the caller's messages go. It becomes a placeholder, so no pack's template holds one. */
export interface HistoryMarker {
  kind: "history";
  place: Place;
}

export type MarkerKind = (MarkerNode | HistoryMarker)["kind"];

/** A template that stays in its own language. */
export interface DialectTemplate {
  dialect: string;
  source: string;
  files?: Record<string, string>;
  chat?: ChatRules;
}

export type LinkedTemplate = LinkedNode[] | DialectTemplate;

export type LinkedPart = { type: string; place: Place } & (
  | { text: LinkedTemplate }
  | { media: MediaReference; source: "url" | "base64"; template: LinkedNode[] }
);

export interface LinkedMessage extends Omit<PackMessage, "content"> {
  content: LinkedTemplate | { parts: LinkedPart[] };
  place: Place;
}

export type LinkedEntry = LinkedMessage | (Placeholder & { place: Place });

export const textNode = (text: string): LinkedText => ({ kind: "text", text });

/** Where an expression of the tag at `tag` stands. One that the linker made has the tag's place. */
export const placeOf = ({ range }: Pick<Expression, "range">, tag: Place): Place => (range ? tag.within(range) : tag);

export const isMessage = (entry: LinkedEntry): entry is LinkedMessage => "role" in entry;

/** The message that a pack's `system_template` holds. */
export const isSystemTemplate = (entry: LinkedEntry): entry is LinkedMessage & { content: LinkedNode[] } =>
  isMessage(entry) && entry.role === "system" && Array.isArray(entry.content);

/** Every template of a message. */
export function templatesOf({ content }: LinkedMessage): LinkedTemplate[] {
  return "parts" in content ? content.parts.map((part) => ("text" in part ? part.text : part.template)) : [content];
}
