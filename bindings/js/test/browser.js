// Chromium, which can reach loopback and nothing else, and a server that sends no special headers.
import { execSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";
import { chromium } from "playwright-core";

/** It leads to loopback, but a browser does not count it as secure. */
export const INSECURE_HOST = "insecure.test";
export const PATIENCE_MS = 120_000;

const MEDIA_TYPES = { ".html": "text/html", ".js": "text/javascript" };

export function findChromium() {
  try {
    return execSync("command -v chromium || command -v chromium-browser || command -v google-chrome", { encoding: "utf8" }).trim();
  } catch (error) {
    if (process.platform === "linux") throw error;
    return "";
  }
}

/** The WAV file is its microphone, in a loop. */
export function startChromium(microphone) {
  return chromium.launch({
    executablePath: findChromium(),
    args: [
      "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
      `--host-resolver-rules=MAP ${INSECURE_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
      "--use-fake-device-for-media-stream", `--use-file-for-fake-audio-capture=${microphone}`, "--deny-permission-prompts",
    ],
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
  await page.goto(url);
  return page;
}

export const shows = (page, selector, text) => page.locator(selector, { hasText: text }).first().waitFor();
