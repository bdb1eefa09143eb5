import { call, stream } from "./api.js";
import { edits } from "./state/documents.js";
import { project } from "./state/session.js";
import type { OpenWorkspace } from "./workspace.js";

export const openProject: OpenWorkspace = (_info, found) =>
  found && {
    label: "Files",
    autosaves: false,
    async list() {
      project.value = await call("project", {});
      return project.value;
    },
    read: (path) => call("read", { path }),
    save: (input) => call("save", input),
    compile: (subject) => call("compile", subject),
    nameAt: (question) => call("nameAt", question),
    search: async (terms) => (await call("search", { terms, edits: edits.peek() })).hits,
    pathFor(kind, name, extension) {
      const folder = project.value?.folders[kind];
      return folder === undefined ? undefined : `${folder}/${name}.${extension}`.replace(/^\.?\//, "");
    },
    tokens: async (texts) => (await call("tokens", { texts })).counts,
    review: (subject, signal) => stream("review", subject, signal),
    survey: (survey, signal) => stream("survey", survey, signal),
    changes: (signal) => stream("changes", {}, signal),
  };
