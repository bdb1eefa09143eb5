import { HubError } from "../client/hub-error.js";

export const invalid = (message: string): HubError => new HubError("hub-invalid", message);
export const conflict = (message: string): HubError => new HubError("hub-conflict", message);
export const notFound = (message: string): HubError => new HubError("hub-not-found", message);
