import promptpack from "promptpack/vite";
import { defineConfig } from "vite";

export default defineConfig({ plugins: [promptpack()] });
