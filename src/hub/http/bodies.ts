import type { HonoRequest } from "hono";
import { Queue, Queues } from "../waiting.js";
import { checkLength, readBytes } from "./request.js";

const SMALL_BYTES = 100_000;
const WAIT_MS = 30_000;

type Leave = () => void;

/** Places for requests, of which one key can take only some. */
class Places {
  private readonly all: Queue;
  private readonly byKey: Queues;

  constructor(name: string, limits: { inAll: number; perKey: number; mostWaiting: number }) {
    const { inAll, perKey, mostWaiting } = limits;
    this.all = new Queue({ name, slots: inAll, mostWaiting, waitMs: WAIT_MS });
    this.byKey = new Queues({ name: `${name} of this key`, slots: perKey, mostWaiting, waitMs: WAIT_MS });
  }

  async enter(key: string): Promise<Leave> {
    await this.byKey.enter(key);
    await this.all.enter().catch((error: unknown) => {
      this.byKey.leave(key);
      throw error;
    });
    return () => {
      this.all.leave();
      this.byKey.leave(key);
    };
  }
}

/** Bounds the memory that requests' bodies take together. A body that waits for its place stays unread. */
export class Bodies {
  private readonly any = new Places("requests", { inAll: 2000, perKey: 1500, mostWaiting: 0 });
  private readonly large = new Places("large requests", { inAll: 12, perKey: 4, mostWaiting: 500 });

  /** Reads the body, and keeps its place until `use` ends. */
  async withBytes<T>(request: HonoRequest, key: string, use: (bytes: Uint8Array) => Promise<T>): Promise<T> {
    const mayBeLarge = checkLength(request) > SMALL_BYTES || request.header("transfer-encoding") !== undefined;
    const leave = await this.any.enter(key);
    let leaveLarge: Leave | undefined;
    try {
      if (mayBeLarge) leaveLarge = await this.large.enter(key);
      const bytes = await readBytes(request);
      if (bytes.length <= SMALL_BYTES) {
        leaveLarge?.();
        leaveLarge = undefined;
      }
      return await use(bytes);
    } finally {
      leaveLarge?.();
      leave();
    }
  }
}
