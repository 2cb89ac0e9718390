// Joins the face and the controls to the program that serves this page. It comes last, after the server's SETUP.
/* global NO_STATUS, SETUP, connect, disableControls, headline, query, select, showEvent, showObstacle, showState, showStatus, showText, startControls */

const ANSWER_LIMIT_MS = 5000; // the server has dropped the command by then
const LONGEST_PRESS_MS = 1500; // a finger that rests for longer must not make its command stale
const CLOCK_DRIFT = 0.001; // seconds by which the clocks may part between two statuses
const OFFLINE = "Entrain is not connected.";

const key = query.has("overlay") ? null : query.get("key");
/** The run that the key has been tried on, and the server's clock less this page's, in seconds. */
const server = { run: "", keyProblem: OFFLINE, clockOffset: 0 };

/** @param {string} path @param {Record<string, string>} fields */
function post(path, fields) {
  const request = new AbortController();
  setTimeout(() => request.abort(), ANSWER_LIMIT_MS);
  return fetch(path, { method: "POST", body: new URLSearchParams({ key: key ?? "", ...fields }), signal: request.signal });
}

/** @type {Obey} */
async function postCommand(command, value, pressedAt) {
  const at = server.clockOffset + Math.max(pressedAt, performance.now() - LONGEST_PRESS_MS) / 1000;
  try {
    const response = await post(`control/${command}`, { at: String(at), ...(value !== undefined && { value: String(value) }) });
    return (await response.text()).trim();
  } catch {
    return "Entrain did not answer.";
  }
}

/** Each run has a new key, so the buttons wait until this one is known to work. @param {string} run */
async function tryKey(run) {
  Object.assign(server, { run, keyProblem: OFFLINE, clockOffset: -Infinity });
  try {
    const response = await post("control", {});
    const refusal = (await response.text()).trim();
    if (server.run !== run) return;
    if (!response.ok && response.status !== 403) throw new Error(refusal); // a proxy's, while the program starts
    server.keyProblem = refusal && `No controls: ${refusal}.`;
    showObstacle(server.keyProblem);
    select("#controls").hidden = Boolean(refusal);
    document.documentElement.classList.toggle("remote", !refusal);
  } catch {
    server.run = ""; // the next status tries again
  }
}

/** @param {Update} update */
function showUpdate({ event, status, state, offline }) {
  if (event) showEvent(event);
  if (state && state !== headline.state) showState(state);
  if (status) {
    if (key && status.run !== server.run) tryKey(status.run);
    // A status is late by a varying amount and never early, so the least late one relates the clocks.
    server.clockOffset = Math.max(server.clockOffset - CLOCK_DRIFT, status.uptime - performance.now() / 1000);
    if (!key) showObstacle("");
    showStatus(status);
    disableControls(server.keyProblem);
  }
  if (offline) {
    server.run = "";
    showState(offline);
    showStatus({ ...NO_STATUS, input: "waiting for entrain" });
    showObstacle(offline === "full" ? `This monitor is full: it serves ${SETUP.maxClients} clients. Close one, and this page takes its place.` : "");
    disableControls(OFFLINE);
  }
}

if (key) startControls(SETUP.commands, postCommand);
else showText("#hint", `For the controls, ${SETUP.controlHint}.`);
disableControls(OFFLINE);
connect(showUpdate);
