import { defineConfig } from "promptpack";

export default defineConfig({
  id: "support",
  strict: true,
  out: "dist/support.pack.json",
  types: "src/support.pack.d.ts",
});
