// Browsers that can reach loopback and nothing else, and a server that sends no special headers.
import assert from "node:assert/strict";
import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium, firefox } from "playwright-core";
import { folder as projectFolder } from "./project.js";

/** It leads to loopback, but a browser does not count it as secure. */
export const INSECURE_HOST = "insecure.test";
export const PATIENCE_MS = 120_000;

const DOWNLOADS = mkdtempSync(path.join(projectFolder, "downloads-"));
const MEDIA_TYPES = { ".html": "text/html", ".js": "text/javascript" };

function find(...names) {
  try {
    return execSync(names.map((name) => `command -v ${name}`).join(" || "), { encoding: "utf8" }).trim();
  } catch (error) {
    if (process.platform === "linux") throw error;
    return "";
  }
}

export const findChromium = () => find("chromium", "chromium-browser", "google-chrome");
export const findFirefox = () => find("pulseaudio") && find("firefox-esr", "firefox");

/** Returns the first value other than nothing that `look` gives. */
export async function until(look) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(50)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`gave up waiting for ${look}`);
}

/** The WAV file, if any, is its microphone, in a loop. */
export function startChromium(microphone) {
  return chromium.launch({
    executablePath: findChromium(),
    args: [
      "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
      `--host-resolver-rules=MAP ${INSECURE_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
      "--use-fake-device-for-media-stream", "--deny-permission-prompts", ...(microphone ? [`--use-file-for-fake-audio-capture=${microphone}`] : []),
    ],
  });
}

/** Firefox's AudioContext runs only with a sound server, so it gets one of its own. */
export async function startFirefox() {
  const home = mkdtempSync(path.join(projectFolder, "firefox-"));
  const socket = path.join(home, "pulse.socket");
  const env = { PATH: process.env.PATH, HOME: home, XDG_RUNTIME_DIR: home, PULSE_SERVER: `unix:${socket}` };
  const modules = ["module-null-sink", `module-native-protocol-unix auth-anonymous=1 socket=${socket}`].map((module) => `--load=${module}`);
  const server = spawn("pulseaudio", ["-n", "--exit-idle-time=-1", "--use-pid-file=no", ...modules], { env, stdio: "ignore" });
  server.unref();
  process.on("exit", () => server.kill());
  await until(() => existsSync(socket));
  return firefox.launch({
    channel: "moz-firefox", executablePath: findFirefox(), env, downloadsPath: DOWNLOADS,
    firefoxUserPrefs: {
      // Whatever is not for loopback goes to a proxy that cannot be looked up.
      "network.proxy.type": 1, "network.proxy.socks": "none.invalid", "network.proxy.socks_port": 1, "network.proxy.failover_direct": false,
      "network.proxy.allow_bypass": false, "network.dns.disabled": true, "network.trr.mode": 5,
      "network.captive-portal-service.enabled": false, "network.connectivity-service.enabled": false,
      "layout.frame_rate": 10, "ui.prefersReducedMotion": 1, // drawing in software would starve the audio on a busy machine
      "media.autoplay.default": 0, "media.navigator.streams.fake": true, "media.navigator.permission.disabled": true,
    },
  });
}

/** Returns the server's origin. */
export async function serve(folder) {
  const server = createServer(async (request, response) => {
    const file = path.join(folder, new URL(request.url, "http://localhost").pathname.replace(/\/$/, "/index.html"));
    const content = await readFile(file).catch(() => null);
    response.writeHead(content ? 200 : 404, { "Content-Type": MEDIA_TYPES[path.extname(file)] ?? "text/plain" }).end(content);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

/** Opens a page at a phone's size. Its uncaught errors and its requests are noted on it. */
export async function openPage(browser, url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 360, height: 640 }, ...options });
  page.setDefaultTimeout(PATIENCE_MS);
  Object.assign(page, { errors: [], asked: [] });
  page.on("pageerror", (error) => page.errors.push(error.message));
  page.on("request", (request) => page.asked.push(request.url()));
  page.on("download", (download) => download.saveAs(path.join(DOWNLOADS, download.suggestedFilename()))); // Firefox saves it unasked
  await page.goto(url);
  return page;
}

export const shows = (page, selector, text) => page.locator(selector, { hasText: text }).first().waitFor();

export async function nextBeat(page) {
  await page.locator(`#bar[data-n]:not([data-n="${await page.getAttribute("#bar", "data-n")}"])`).waitFor();
}

/** Waits for a download, and returns its content. */
export async function downloaded(name) {
  const file = path.join(DOWNLOADS, name);
  const content = await until(() => existsSync(file) && readFileSync(file, "latin1"));
  rmSync(file);
  return content;
}

export async function withPage(browser, url, options, use) {
  const page = await openPage(browser, url, options);
  try {
    await use(page);
    assert.deepEqual(page.errors, []);
  } catch (cause) {
    const shown = await page.innerText("body", { timeout: 10_000 }).catch(() => "nothing, since it does not answer");
    throw new Error(`${cause.message}\nThe page shows: ${shown.replace(/\s+/g, " ")}`, { cause });
  } finally {
    await page.context().close();
  }
}

/** Each such element is wholly inside the window, and nothing covers its middle. */
export function isInView(page, selector) {
  return page.evaluate((wanted) => document.querySelector(wanted) && [...document.querySelectorAll(wanted)].every((element) => {
    const { left, top, right, bottom, width } = element.getBoundingClientRect();
    const onTop = element.contains(document.elementFromPoint((left + right) / 2, (top + bottom) / 2));
    return width > 0 && left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight && onTop;
  }), selector);
}

/** A desktop, a tablet, and a phone both ways up, less their browsers' bars. */
export const SCREENS = [[1280, 720], [820, 1106], [375, 553], [667, 331]].map(([width, height]) => ({ width, height }));

/** Works each control that both pages have, by its button and by its key, on a song at 125 BPM. */
export async function workControls(page) {
  const [usual, halved] = [/^12[456]\.\d$/, /^6[123]\.\d$/];
  await shows(page, "#bpm", usual);
  const setTempo = (bpm) => page.fill("#tempo input", bpm).then(() => page.click("#tempo button"));
  const steps = [
    ["hold", "h", "#overrides", "tempo held"], ["halve", "-", "#bpm", halved], ["double", "+", "#bpm", usual],
    ["earlier", "ArrowLeft", "#offset", "-10 ms"], ["later", "ArrowRight", "#offset", " 0 ms"], ["one", "1", "#overrides", "bar marked"],
    ["phrase", "p", "#overrides", "phrase marked"], ["reset", "r", "[data-command=hold][aria-pressed=false]", "Hold"],
  ];
  for (const byKey of [false, true]) {
    await setTempo("125"); // a busy machine can break the audio up, and most controls need a beat
    await shows(page, "#overrides", "tapped");
    for (const [command, key, selector, text] of steps) {
      await (byKey ? page.keyboard.press(key) : page.click(`[data-command=${command}]`));
      await shows(page, selector, text);
    }
  }
  await page.keyboard.type("100");
  await page.keyboard.press("Enter");
  await shows(page, "#bpm", /^(99|100)\.\d$/);
  assert.doesNotMatch(await page.textContent("#overrides"), /bar marked/);
  await page.keyboard.type("999");
  await page.keyboard.press("Enter");
  await shows(page, "#notice", "from 30 to 400");

  await page.keyboard.press("h");
  await setTempo("200,5");
  await shows(page, "#bpm", "200.5");
  await page.click("[data-command=double]");
  await shows(page, "#notice", /401.*400/);
}
