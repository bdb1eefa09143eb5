import { support } from "@/lib/prompts";

// A prompt is a plain function, so it also runs where there are no files and no eval.
export const runtime = "edge";

export function GET(request: Request): Response {
  const company = new URL(request.url).searchParams.get("company") ?? "Acme";
  return new Response(support({ company, tier: "gold" }).systemPrompt);
}
