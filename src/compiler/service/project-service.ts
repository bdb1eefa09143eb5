import type { Overlays } from "../../support/files.js";
import { Session, type SessionBuild } from "../project/session.js";
import type { CompileOptions } from "../project/workspace.js";
import type { Listener, Watcher } from "../watch/loop.js";
import { PackSnapshot } from "./pack-snapshot.js";

/**
 * A project that is built again and again, by a tool that stays open. Each build redoes only what has changed.
 *
 * @example
 * const service = new ProjectService({ cwd });
 * const build = await service.build(new Map([["prompts/triage.md", unsavedText]]));
 * const [snapshot] = service.snapshots(build);
 * snapshot?.preview("prompt:triage");
 */
export class ProjectService {
  private readonly session: Session;

  constructor(options: CompileOptions = {}) {
    this.session = new Session(options);
  }

  /** Builds every pack as if the overlays were saved, and writes nothing. The config is always read from disk. */
  build(overlays?: Overlays): Promise<SessionBuild> {
    return this.session.build(overlays);
  }

  /** Builds what is on disk now, and again after each change. */
  async watch(listener: Listener): Promise<Watcher> {
    const { watchSession } = await import("../watch/loop.js");
    return watchSession(this.session, listener);
  }

  /** Each pack of a build, ready for questions. There is none while the config is too broken to name any sources. */
  snapshots(build: SessionBuild): PackSnapshot[] {
    return build.builds.map((pack) => new PackSnapshot(build, pack, this.session.cache));
  }
}
