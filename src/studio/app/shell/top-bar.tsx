import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { setToken, token } from "../api.js";
import { Button, IconButton, Segmented } from "../components/controls.js";
import { Badge, Dialog } from "../components/layout.js";
import { counted } from "../components/words.js";
import { ProblemList } from "../editor/problems.js";
import { forgetInBrowser } from "../state/memory.js";
import { info, isLocked, listing, project, switchWorkspace, workspace, workspaces } from "../state/session.js";
import { isDark, toggleTheme } from "./theme.js";

function ProjectProblems(): JSX.Element | null {
  const [isOpen, setOpen] = useState(false);
  // An empty project has a kinder screen of its own.
  const diagnostics = listing.value?.diagnostics.filter(({ code }) => code !== "project-empty") ?? [];
  if (diagnostics.length === 0) return null;
  const hasError = diagnostics.some(({ severity }) => severity === "error");
  return (
    <>
      <Button
        tone={hasError ? "danger" : undefined}
        icon={hasError ? "error" : "warning"}
        onClick={() => setOpen(true)}
      >
        {counted(diagnostics.length, "project problem")}
      </Button>
      {isOpen && (
        <Dialog title="Problems in the project" isWide onClose={() => setOpen(false)}>
          <ProblemList diagnostics={diagnostics} />
        </Dialog>
      )}
    </>
  );
}

function signOut(): void {
  setToken("");
  forgetInBrowser();
  location.reload();
}

export function TopBar(): JSX.Element {
  const mode = info.value?.mode;
  const all = workspaces.value;
  return (
    <header class="top-bar">
      <img src="icon.svg" alt="" width="20" height="20" />
      <h1>
        promptpack <span class="muted">studio</span>
      </h1>
      {mode && !isLocked.value && <span class="project-name truncate">{project.value?.id ?? location.host}</span>}
      {all.length > 1 && (
        <Segmented
          label="Workspace"
          value={workspace.value?.label ?? ""}
          options={all.map(({ label }) => label)}
          onChange={(label) => all.filter((each) => each.label === label).forEach(switchWorkspace)}
        />
      )}
      {mode === "examples" && !workspace.value?.hasNamespaces && (
        <Badge tone="warning">Examples: edits last until the studio stops</Badge>
      )}
      <span class="push" />
      <ProjectProblems />
      {mode === "hub" && !isLocked.value && token() && (
        <Button tone="quiet" onClick={signOut}>
          Sign out
        </Button>
      )}
      <IconButton
        icon={isDark.value ? "sun" : "moon"}
        label={isDark.value ? "Use the light theme" : "Use the dark theme"}
        onClick={toggleTheme}
      />
    </header>
  );
}
