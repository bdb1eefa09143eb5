import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { loadPack, PromptPackError } from "promptpack";
import { toOpenAI } from "promptpack/adapters";
import type { Prompts } from "./support.pack.js";

// The pack lies beside the compiled file, so the service runs from any working folder.
const support = await loadPack<Prompts>(new URL("support.pack.json", import.meta.url), { strict: true });

/** The request that would sort a ticket, as in `/?tier=gold&ticket=Help`. */
function requestFor(query: URLSearchParams): object {
  // The prompt checks the tier, so a wrong one throws.
  const tier = (query.get("tier") ?? undefined) as Prompts["triage"]["vars"]["tier"];
  const prompt = support.loadWithVars("triage", { company: "Acme", tier });
  return toOpenAI(prompt, { model: "gpt-4o", input: query.get("ticket") ?? "Hello" });
}

const server = createServer((request, response) => {
  const send = (status: number, body: object): void => {
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
  };
  try {
    send(200, requestFor(new URL(request.url ?? "/", "http://localhost").searchParams));
  } catch (error) {
    if (error instanceof PromptPackError && error.code === "variable-invalid")
      return send(400, { error: error.message });
    console.error(error);
    send(500, { error: "The request could not be made." });
  }
});

server.listen(Number(process.env.PORT ?? 3000), "127.0.0.1", () => {
  console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
