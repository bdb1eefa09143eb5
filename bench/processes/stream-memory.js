import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";

const { loadRegistry, OpenAIProvider } = await import(process.argv[2]);
const [EVENTS, STEP, WORD] = [400_000, 100_000, "word "];
const event = `data: ${JSON.stringify({ id: "x".repeat(200), choices: [{ index: 0, delta: { content: WORD } }] })}\n\n`;

const server = createServer(async (_, response) => {
  response.writeHead(200, { "content-type": "text/event-stream" });
  for (let sent = 0; sent < EVENTS; sent += 100) if (!response.write(event.repeat(100))) await once(response, "drain");
  const last = { choices: [{ index: 0, delta: {}, finish_reason: "stop" }] };
  response.end(`data: ${JSON.stringify(last)}\n\ndata: [DONE]\n\n`);
});
await once(server.listen(0, "127.0.0.1"), "listening");
const provider = new OpenAIProvider({ baseUrl: `http://127.0.0.1:${server.address().port}`, apiKey: "none" });

const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;
let events = 0;
for await (const { result } of loadRegistry({}, { provider }).stream({}, { model: "m", input: "Go" })) {
  if (result) assert.equal(result.text.length, EVENTS * WORD.length - 1);
  else if (++events % STEP === 0) {
    globalThis.gc();
    const heap = megabytes(process.memoryUsage().heapUsed);
    console.log(
      `${megabytes(events * WORD.length)} of text in ${megabytes(events * event.length)} of events: heap ${heap}`,
    );
  }
}
server.close().closeAllConnections();
