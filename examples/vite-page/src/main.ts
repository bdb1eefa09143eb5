import { triage } from "./prompts/index.js";

const company = document.getElementById("company") as HTMLInputElement;
const gold = document.getElementById("gold") as HTMLInputElement;
const output = document.getElementById("prompt") as HTMLPreElement;

function show(): void {
  output.textContent = triage({ company: company.value, tier: gold.checked ? "gold" : "free" }).systemPrompt;
}

document.addEventListener("input", show);
show();
