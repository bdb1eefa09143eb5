import { setToken, token } from "../api.js";

/** A link opens in a new tab, which has no token. It asks the tabs of the same origin, and so of the same studio. */
export function shareToken(onToken: () => void): void {
  const channel = new BroadcastChannel("promptpack.token");
  channel.addEventListener("message", ({ data }: MessageEvent<{ token?: string }>) => {
    if (data.token === undefined) {
      if (token()) channel.postMessage({ token: token() });
    } else if (!token()) {
      setToken(data.token);
      onToken();
    }
  });
  if (!token()) channel.postMessage({});
}
