import { defineConfig } from "promptpack";

export default defineConfig({ id: "support", strict: true, module: "src/prompts" });
