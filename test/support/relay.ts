import { once } from "node:events";
import { connect, createServer } from "node:net";
import { onTestFinished } from "vitest";

/** Passes TCP on to a server of the test's own. After `silence()`, the open connections pass nothing and never close. */
export async function startRelay(target) {
  const pairs = [];
  const relay = { url: "", isDeaf: false, silence: () => pairs.map((pair) => (pair.isSilent = true)).length };
  const server = createServer({ allowHalfOpen: true }, (near) => {
    const far = connect(Number(new URL(target).port), "127.0.0.1");
    const pair = { near, far, isSilent: relay.isDeaf };
    pairs.push(pair);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      from.on("data", (chunk) => pair.isSilent || to.write(chunk));
      from.on("end", () => pair.isSilent || to.end());
      from.on("error", () => pair.isSilent || to.destroy());
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const { near, far } of pairs) for (const socket of [near, far]) socket.destroy();
    server.close();
  });
  relay.url = Object.assign(new URL(target), { port: server.address().port }).href;
  return relay;
}
