import { spawnSync } from "node:child_process";

const [baseUrl, model, ...vitestArguments] = process.argv.slice(2);
if (!baseUrl || !/^https?:\/\//.test(baseUrl) || !model) {
  console.error("Usage: npm run test:live -- BASE_URL MODEL [vitest's arguments]");
  console.error("Build first. If the server needs a key, set LIVE_API_KEY.");
  process.exit(2);
}

const { status } = spawnSync(
  process.execPath,
  ["node_modules/vitest/vitest.mjs", "run", "--config", "test/live/vitest.config.ts", ...vitestArguments],
  { stdio: "inherit", env: { ...process.env, LIVE_BASE_URL: baseUrl, LIVE_MODEL: model } },
);
process.exit(status ?? 1);
