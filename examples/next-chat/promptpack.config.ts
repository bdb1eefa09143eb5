import { defineConfig } from "promptpack";

export default defineConfig({ id: "chat", strict: true, module: "lib/prompts" });
