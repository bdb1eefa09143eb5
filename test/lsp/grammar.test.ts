import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const extension = (path) => JSON.parse(readFileSync(join(import.meta.dirname, "../../editors/vscode", path), "utf8"));
const manifest = extension("package.json");
const { grammars } = manifest.contributes;

/** Stand-ins for VS Code's own grammars, with the scopes that ours is injected into. */
const HOSTS = {
  "text.html.markdown": [{ match: "^#.*", name: "markup.heading" }],
  "source.yaml": [
    { begin: '"', end: '"', name: "string.quoted.double.yaml" },
    { match: "#.*", name: "comment.line.yaml" },
  ],
};

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  async loadGrammar(scopeName) {
    const own = grammars.find((grammar) => grammar.scopeName === scopeName);
    return own ? extension(own.path) : { scopeName, patterns: HOSTS[scopeName] };
  },
  getInjections: (scope) => grammars.filter(({ injectTo }) => injectTo?.includes(scope)).map((each) => each.scopeName),
});

/** Each word that our grammar colours, with the start of its scope. */
async function coloured(scope, text) {
  const grammar = await registry.loadGrammar(scope);
  let state = textmate.INITIAL;
  const words = text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.flatMap(({ startIndex, endIndex, scopes }) => {
      const kind = /^(?!meta|punctuation|text)(\w+).*\.promptpack$/.exec(scopes.at(-1))?.[1];
      return kind ? `${kind}:${line.slice(startIndex, endIndex).trim()}` : [];
    });
  });
  return words.join(" ");
}

test.each([
  ["Hi {{user.名前}} there", "variable:user.名前"],
  [
    '{{#if (eq plan "a}}")}}x{{else}}{{/if}}',
    'keyword:#if entity:eq variable:plan string:"a}}" keyword:else keyword:/if',
  ],
  ["{{~#each rows as |row|~}}", "keyword:#each variable:rows keyword:as variable:row"],
  ["{{> persona_{{region}} n=2}} after", "keyword:> entity:persona_{{region}} variable:n constant:2"],
  ["{{upper a}} {{role}}", "entity:upper variable:a variable:role"],
  ["{{!-- {{a}} --}}", "comment:{{!-- comment:{{a}} comment:--}}"],
  ["{{{{raw}}}}{{a}}{{{{/raw}}}}", "keyword:{{{{raw}}}} markup:{{a}} keyword:{{{{/raw}}}}"],
  ['\\{{a}} {{"json": 1}}', "constant:\\{{"],
  ["{{unfinished\nprose", "variable:unfinished"],
  ["#ECP-IF-ENV prod", "keyword:#ECP-IF-ENV constant:prod"],
])("the grammar colours %j", async (text, expected) => {
  expect(await coloured("text.html.markdown", text)).toBe(expected);
  expect(await coloured("text.promptpack", text)).toBe(expected);
});

test("in YAML, only strings have tags", async () => {
  expect(await coloured("source.yaml", 'a: "{{eq b \\"c\\"}}" # {{d}}\ne: {{f}}')).toBe(
    'entity:eq variable:b string:\\"c\\"',
  );
});

test("VS Code does not run the extension in an untrusted workspace", () => {
  expect(manifest.capabilities.untrustedWorkspaces.supported).toBe(false);
});
