// The monitor's stream of events. A browser opens only six connections to a host, so its tabs share one stream:
// the oldest of the visible tabs reads it and relays it.
/* exported connect */

/**
 * @typedef {Status & {run: string, uptime: number}} ServerStatus
 * @typedef {{event?: ShownEvent, status?: ServerStatus, state?: string, offline?: "offline" | "full"}} Update
 */

const GIVE_UP_MS = 3000; // a status comes ten times a second, so this much quiet is a dead link
const TAKE_OVER_MS = 500; // and this much from another tab means that it has closed

/** @param {(update: Update) => void} show */
function connect(show) {
  const tabs = new BroadcastChannel(new URL("events", location.href).href);
  const openedAt = Date.now() + Math.random();
  /** @type {EventSource | undefined} */
  let source;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let reopenTimer;

  /** An EventSource neither retries after a refusal nor notices a network that has gone quiet. @param {number} ms */
  function reopenAfter(ms) {
    clearTimeout(reopenTimer);
    reopenTimer = setTimeout(() => {
      if (source) share({ offline: "offline" });
      open();
    }, ms);
  }

  /** @param {Update} update */
  function share(update) {
    show(update);
    tabs.postMessage({ update, hidden: document.hidden, openedAt });
  }

  function close() {
    source?.close();
    source = undefined;
  }

  function open() {
    /** It goes with each status, for the tabs that come later. @type {string | undefined} */
    let state;
    close();
    reopenAfter(GIVE_UP_MS);
    source = new EventSource("events?status");
    source.onerror = () => share({ offline: "offline" });
    source.onmessage = (message) => {
      const event = JSON.parse(message.data);
      state = event.state ?? state;
      share({ event });
    };
    source.addEventListener("status", (message) => {
      reopenAfter(GIVE_UP_MS);
      share({ status: JSON.parse(message.data), state });
    });
    source.addEventListener("full", () => {
      close();
      share({ offline: "full" });
    });
  }

  tabs.onmessage = ({ data }) => {
    if (!data.update.offline && (data.hidden === document.hidden ? data.openedAt < openedAt : document.hidden)) {
      close();
      reopenAfter(TAKE_OVER_MS);
    }
    if (!source) show(data.update);
  };
  open();
}
