import { API_ROOT } from "../../../client/endpoints.js";
import { fields, TEXT } from "../../shape.js";
import { ASSET_DETAILS, UPLOAD_INPUT } from "../../store/assets.js";
import { ASSET } from "../results.js";
import type { Call, Route } from "../route.js";
import { operation } from "../route.js";
import { nativeRoutes, ref } from "./native.js";

async function download({ hub, params }: Call<{ ref: string; id: string }>): Promise<Response> {
  const found = await hub.readAsset(params.ref, params.id);
  if ("url" in found) return new Response(null, { status: 307, headers: { location: found.url } });
  const { name, contentType, sha256 } = found.asset;
  const fileName = Buffer.from(name).toString("hex").replace(/../g, "%$&");
  return new Response(found.data as Uint8Array<ArrayBuffer>, {
    headers: {
      "content-type": /^[ -~]+$/.test(contentType) ? contentType : "application/octet-stream",
      // An uploaded page must never run as one of the hub's own.
      "content-disposition": `attachment; filename*=UTF-8''${fileName}`,
      "content-security-policy": "sandbox; default-src 'none'",
      etag: `"${sha256}"`,
    },
  });
}

export const ASSET_ROUTES: Route[] = [
  ...nativeRoutes("Assets", {
    addAsset: operation({
      summary: "Attach the body to a version",
      needs: "write",
      query: fields({ ref, name: TEXT }, ASSET_DETAILS),
      body: "bytes",
      result: ASSET,
      handle: ({ hub, params: { ref, ...asset }, bytes }) => hub.addAsset(ref, asset, bytes),
    }),
    readAsset: operation({
      summary: "Get an asset's facts, with its bytes or a presigned URL",
      needs: "read",
      query: fields({ ref, id: TEXT }),
      result: fields({ asset: ASSET }, { base64: TEXT, url: TEXT }),
      async handle({ hub, params }) {
        const found = await hub.readAsset(params.ref, params.id);
        return "url" in found ? found : { asset: found.asset, base64: Buffer.from(found.data).toString("base64") };
      },
    }),
    startUpload: operation({
      summary: "With S3, get a presigned URL to PUT a large asset to",
      needs: "write",
      query: fields({ ref }),
      body: UPLOAD_INPUT,
      result: fields({ id: TEXT, url: TEXT }),
      handle: ({ hub, params, body }) => hub.startUpload(params.ref, body),
    }),
    finishUpload: operation({
      summary: "Check an upload, and attach it",
      needs: "write",
      query: fields({ ref, id: TEXT }),
      result: ASSET,
      handle: ({ hub, params }) => hub.finishUpload(params.ref, params.id),
    }),
  }),
  {
    id: "downloadAsset",
    group: "Assets",
    method: "GET",
    path: `${API_ROOT}/asset/download`,
    ...operation({
      summary: "Get an asset's bytes, or a redirect to them",
      needs: "read",
      query: fields({ ref, id: TEXT }),
      result: "bytes",
      handle: download,
    }),
  },
];
