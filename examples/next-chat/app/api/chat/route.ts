import { openai } from "@ai-sdk/openai";
import { convertToModelMessages, streamText, type UIMessage } from "ai";
import { toAISDK } from "promptpack/adapters";
import { support } from "@/lib/prompts";

/** What the AI SDK's `useChat` posts to. */
export async function POST(request: Request): Promise<Response> {
  const { messages }: { messages: UIMessage[] } = await request.json();
  // Only the prompt may instruct the model, whatever a browser sends.
  const history = await convertToModelMessages(messages.filter(({ role }) => role !== "system"));
  const prompt = support({ company: "Acme", history });
  return streamText(toAISDK(prompt, { model: openai.chat("gpt-4o") })).toUIMessageStreamResponse();
}
