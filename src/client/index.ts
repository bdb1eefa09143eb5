export type * from "./api.js";
export { promptAttributes } from "./attributes.js";
export { HubClient, type HubClientOptions, type HubRegistry, type TextRegistration } from "./hub-client.js";
export { HubError, type HubErrorCode } from "./hub-error.js";
export { parseReference, type Reference } from "./reference.js";
export type { Registration } from "./registration.js";
export { RemoteHub } from "./remote-hub.js";
export type { RemoteHubOptions } from "./transport.js";
