// What is asked of stored data. A release records its answers, and every later one must give the same.
import { join } from "node:path";
import { loadPack, Registry } from "promptpack";
import { compile } from "promptpack/compiler";
import { dialects } from "promptpack/dialects";
import { hydrate } from "promptpack/engine";

export const ADMIN_KEY = "the-admin-key-of-a-stored-hub";

const asJson = (value) => JSON.parse(JSON.stringify(value));

export async function askPack(folder, calls) {
  const registry = await loadPack(join(folder, "support.pack.json"), { integrity: true, dialects });
  return asJson({
    prompts: registry.listTaskTypes().map((taskType) => registry.getInfo(taskType)),
    renders: calls.map(([taskType, vars, model]) => registry.loadWithVars(taskType, vars, model)),
    seeded: [1, 2, 3].map((seed) => hydrate(registry, { vars: { company: "Acme" } }, { prompt: "follow_up", seed })),
  });
}

export async function askFeatures(folder, calls) {
  const registry = await loadPack(join(folder, "features.pack.json"), { integrity: true, dialects });
  return asJson(calls.map(([taskType, vars, model]) => registry.loadWithVars(taskType, vars, model)));
}

export async function askProject(folder) {
  const { pack, diagnostics } = await compile({ cwd: join(folder, "project") });
  return { diagnostics, text: pack && new Registry(pack).load("reply").systemPrompt };
}

export async function askHub(owner) {
  const hub = await owner.authenticate(ADMIN_KEY);
  const { items } = await hub.listVersions();
  const refs = items.map(({ namespace, name, version }) => `${namespace}/${name}:${version}`);
  const [{ id }] = (await hub.resolve("acme/support/triage:1.0.0")).assets;
  return asJson({
    versions: await Promise.all(refs.map((ref) => hub.resolve(ref))),
    namespaces: await hub.listNamespaces(),
    environments: await hub.listEnvironments("acme/support"),
    content: await hub.content("acme/support/triage:production", { model: "gpt-4o" }),
    render: await hub.render("acme/support/triage", { env: "prod", state: { vars: { company: "Acme" } } }),
    packHash: (await hub.pull("acme/support/support")).pack.metadata["x-promptpack"].integrity,
    moves: await hub.aliasHistory("acme/support/triage"),
    dependants: (await hub.dependants("acme/shared/tone")).items.map((version) => version.id),
    found: (await hub.search({ text: "warm" })).items.map((version) => version.id),
    draft: await hub.getDraft("acme/support/triage"),
    keys: (await hub.listKeys()).map(({ lastUsedAt: _changesWithEachUse, ...key }) => key),
    log: await hub.auditLog({ namespace: "acme/support" }),
    webhooks: await Promise.all(
      (await hub.listWebhooks()).map(async (webhook) => ({ ...webhook, ...(await hub.listDeliveries(webhook.id)) })),
    ),
    asset: Buffer.from((await hub.readAsset("acme/support/triage:1.0.0", id)).data).toString(),
  });
}
