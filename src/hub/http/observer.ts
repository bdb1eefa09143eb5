import { context, propagation, SpanKind, SpanStatusCode, type TextMapGetter, trace } from "@opentelemetry/api";
import type { HonoRequest } from "hono";
import { collectDefaultMetrics, Histogram, Registry } from "prom-client";
import { VERSION } from "../../support/version.js";
import type { Log } from "./log.js";

const METHODS = new Set(["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"]);
const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];

const HEADERS: TextMapGetter<HonoRequest> = {
  keys: (request) => Object.keys(request.header()),
  get: (request, name) => request.header(name),
};

let processMetrics: Registry | undefined;

/** Logs, counts and traces requests. It sees a route's pattern and never a URL, so no name or secret can reach it. */
export class Observer {
  private readonly registry = new Registry();
  private readonly tracer = trace.getTracer("promptpack", VERSION);
  private readonly durations = new Histogram({
    name: "promptpack_http_request_duration_seconds",
    help: "How long the hub took to answer.",
    labelNames: ["method", "route", "status"],
    buckets: SECONDS,
    registers: [this.registry],
  });

  constructor(private readonly log: Log) {}

  /** `answer` does not reject. */
  observe(request: HonoRequest, route: string, answer: () => Promise<Response>): Promise<Response> {
    const start = performance.now();
    const method = METHODS.has(request.method) ? request.method : "_OTHER";
    const parent = propagation.extract(context.active(), request, HEADERS);
    const attributes = { "http.request.method": method, "http.route": route };
    const span = this.tracer.startSpan(`${method} ${route}`, { kind: SpanKind.SERVER, attributes }, parent);
    const isTraced = span.isRecording();
    return (isTraced ? context.with(trace.setSpan(parent, span), answer) : answer()).then((response) => {
      const { status } = response;
      const ms = performance.now() - start;
      span.setAttribute("http.response.status_code", status);
      if (status >= 500) span.setStatus({ code: SpanStatusCode.ERROR });
      span.end();
      this.durations.observe({ method, route, status }, ms / 1000);
      const traceId = isTraced ? span.spanContext().traceId : undefined;
      this.log("info", "request", { method, route, status, ms: Math.round(ms * 10) / 10, traceId });
      return response;
    });
  }

  async metrics(): Promise<Response> {
    // The process has one set, however many apps it makes: its collectors cannot be stopped.
    if (!processMetrics) {
      processMetrics = new Registry();
      collectDefaultMetrics({ register: processMetrics });
    }
    const parts = await Promise.all([this.registry.metrics(), processMetrics.metrics()]);
    return new Response(parts.join("\n"), { headers: { "content-type": this.registry.contentType } });
  }
}
