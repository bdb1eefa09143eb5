import { html, raw } from "hono/html";
import type { Shape } from "../shape.js";
import { NEEDS, OPEN_ROUTES } from "./openapi.js";
import { FAILURE } from "./results.js";
import type { Route } from "./route.js";

type Html = ReturnType<typeof html>;

export const DOCS_POLICY = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";

const STYLE = `
  :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
  body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
  details { border-top: 1px solid #8884; padding: .5rem 0 }
  summary { cursor: pointer; overflow-wrap: anywhere }
  summary b { display: inline-block; width: 4.5rem }
  summary span, small { opacity: .75 }
  h4 { margin: .75rem 0 0 } ul { margin: .25rem 0 }`;

/** Describes shapes, and gathers the named ones so that each is spelled out once. */
class ShapeWriter {
  readonly named = new Map<string, Shape>();

  link(schema: Shape | "bytes" | "lines"): Html {
    if (schema === "lines") return html`lines of JSON`;
    if (schema === "bytes") return html`bytes`;
    if (!schema.title) return this.spell(schema);
    this.named.set(schema.title, schema);
    return html`<a href="#${schema.title}">${schema.title}</a>`;
  }

  spell(schema: Shape): Html {
    return html`${this.typeOf(schema)} ${schema.description && html`<small>${schema.description}</small>`}`;
  }

  private typeOf({
    type = "anything",
    properties,
    required,
    items,
    additionalProperties,
    anyOf,
    ...rest
  }: Shape): Html {
    if (anyOf) return html`${anyOf.map((option, index) => html`${index > 0 && " or "}${this.link(option)}`)}`;
    if (items) return html`list of ${this.link(items)}`;
    if (additionalProperties) return html`map of ${this.link(additionalProperties)}`;
    if (!properties) return html`${rest.enum?.map((value) => `"${value}"`).join(" or ") ?? [type].flat().join(" or ")}`;
    const rows = Object.entries(properties).map(
      ([name, field]) => html`<li><code>${name}${required?.includes(name) ? "" : "?"}</code>: ${this.link(field)}</li>`,
    );
    return html`<ul>${rows}</ul>`;
  }
}

function routeSection({ id, method, path, summary, needs, query, body, result }: Route, shapes: ShapeWriter): Html {
  const parts = Object.entries({ Query: query, Body: body, Answer: result });
  return html`<details id="${id}">
    <summary><b>${method}</b> <code>${path}</code> <span>${summary}</span></summary>
    <p>${NEEDS[needs]}</p>
    ${parts.map(([title, schema]) => schema && html`<h4>${title}</h4>${shapes.link(schema)}`)}
  </details>`;
}

/** One page with no script, and nothing from another host. `html` escapes every value. */
export function docsPage(routes: Route[]): Html {
  const shapes = new ShapeWriter();
  const groups = [...new Set(routes.map(({ group }) => group))].map(
    (group) => html`<h2>${group}</h2>${routes.map((route) => route.group === group && routeSection(route, shapes))}`,
  );
  const failure = shapes.link(FAILURE);
  const definitions: Html[] = [];
  for (const [title, schema] of shapes.named)
    definitions.push(html`<h3 id="${title}">${title}</h3>${shapes.spell(schema)}`);
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>promptpack hub API</title>
<style>${raw(STYLE)}</style>
<main>
  <h1>promptpack hub API</h1>
  <p>Send a key in <code>X-API-Key</code>, or as a Bearer token. A refusal's body is a ${failure}.
    A field with <code>?</code> is optional. For tools, there is <a href="openapi.json">openapi.json</a>.</p>
  ${groups}
  <h2>Without a key</h2>
  <ul>${Object.entries(OPEN_ROUTES).map(([path, summary]) => html`<li><code>GET ${path}</code>: ${summary}</li>`)}</ul>
  <h2>Shapes</h2>
  ${definitions}
</main>
</html>`;
}
