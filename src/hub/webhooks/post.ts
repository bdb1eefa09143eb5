import { createHmac } from "node:crypto";
import { request as http } from "node:http";
import { request as https } from "node:https";
import type { AuditEvent } from "../../client/audit.js";
import { VERSION } from "../../support/version.js";
import type { Reach } from "./reach.js";

export const SECRET_PREFIX = "whsec_";

export interface Message {
  id: string;
  url: string;
  secret: string;
  event: AuditEvent;
}

/** The headers of Standard Webhooks. The time is the attempt's, so that a receiver can refuse a replay. */
function signedHeaders({ id, secret }: Message, body: string): Record<string, string> {
  const timestamp = `${Math.floor(Date.now() / 1000)}`;
  const key = Buffer.from(secret.slice(SECRET_PREFIX.length), "base64");
  const signature = createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64");
  return { "webhook-id": id, "webhook-timestamp": timestamp, "webhook-signature": `v1,${signature}` };
}

/** Sends it once, and gives the status. It follows no redirect, and reads nothing else of the answer. */
export function post(message: Message, reach: Reach, signal: AbortSignal): Promise<number> {
  const { event } = message;
  const body = JSON.stringify({ type: event.action, timestamp: event.at, data: event });
  const headers = {
    ...signedHeaders(message, body),
    "content-type": "application/json",
    "user-agent": `promptpack/${VERSION}`,
  };
  return new Promise((resolve, reject) => {
    const url = new URL(message.url);
    reach.checkLiteral(url);
    const send = url.protocol === "https:" ? https : http;
    // A shared agent could hand over a connection whose address nobody checked.
    const request = send(url, { method: "POST", headers, signal, lookup: reach.lookup, agent: false }, (response) => {
      resolve(response.statusCode ?? 0);
      response.destroy();
    });
    // After an answer of 101, this is the only event.
    request.on("close", () => reject(new Error("The receiver closed the connection without an answer.")));
    request.on("error", reject).end(body);
  });
}
