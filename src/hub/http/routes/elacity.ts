import { formatReference } from "../../../client/reference.js";
import { NO_ENVIRONMENT } from "../../../compiler/service.js";
import { unlessEmpty } from "../../../runtime/objects.js";
import { fields, OBJECT, TEXT, text } from "../../shape.js";
import type { Route } from "../route.js";
import { operation } from "../route.js";

export const ELACITY_ROUTE: Route = {
  id: "elacityContent",
  group: "Elacity",
  imitates: "elacity",
  method: "GET",
  path: "/api/registries/artifact-versions/content",
  ...operation({
    summary: "Get a prompt as text, authored and compiled",
    needs: "read",
    query: fields(
      { registryRef: text("The namespace."), promptName: TEXT },
      {
        version: text("Any selector. The default is latest."),
        model: text("A model without a variant of its own gets the generic one."),
        env: text("Without it, environment blocks are dropped."),
      },
    ),
    result: fields({ source: TEXT, compiled: TEXT, metadata: OBJECT, version: TEXT, model: TEXT, hash: TEXT }),
    async handle({ hub, params: { registryRef, promptName, version: selector, model, env } }) {
      const ref = formatReference(registryRef, promptName, selector);
      const { version, parameters, ...content } = await hub.content(ref, {
        model: model || undefined,
        env: env || NO_ENVIRONMENT,
      });
      const { description, tags, metadata, hash } = version;
      return {
        ...content,
        metadata: { parameters: unlessEmpty(parameters), ...metadata, description, tags },
        version: version.version,
        hash,
      };
    },
  }),
};
