// The page that the program serves.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import path from "node:path";
import { after, before, describe, it } from "node:test";
import {
  findChromium, findFirefox, isInView, nextBeat, PATIENCE_MS, SCREENS, shows, startChromium, startFirefox, until, withPage, workControls,
} from "./browser.js";
import { hiss, wav } from "./music.js";
import { folder, program, write } from "./project.js";

const DEMO = ["demo", "--duration", "10m"];
const silence = (file = "/dev/zero") => ["track", file, "--realtime", "--raw", "s16le", "--rate", "8000", "--raw-channels", "1"];
const BUTTONS = ["halve", "reset", "tap"].map((command) => `[data-command=${command}]`);

/** Returns the running program, with the page's `url`, its `port`, and the `controls`' address. */
async function start(t, args, port = 0) {
  const env = { ...process.env, XDG_RUNTIME_DIR: folder };
  const run = spawn(program, [...args, "--format", "none", "--web", String(port), "--web-control"], { env, stdio: ["ignore", "ignore", "pipe"] });
  t.after(() => run.kill("SIGKILL"));
  let log = "";
  run.stderr.on("data", (text) => { log += text; });
  const [url, boundPort] = await until(() => log.match(/http:\/\/127\.0\.0\.1:(\d+)\//));
  const [file] = await until(() => log.match(/\/[^\s"=]*entrain-web-\d+\.txt/));
  assert.doesNotMatch(log, /key=/);
  return Object.assign(run, { url, port: Number(boundPort), controls: readFileSync(file, "utf8").trim() });
}

async function closedAddress() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  server.close();
  return `127.0.0.1:${port}`;
}

const isLive = (page) => page.locator("[data-command=tap]:enabled").waitFor();

async function mainTest(t, browser) {
  const run = await start(t, DEMO);
  await withPage(browser, run.controls, {}, async (page) => {
    await shows(page, "#state", "locked");
    await workControls(page);
    await page.keyboard.press("n");
    await shows(page, "#notice", "no set list");
  });
}

describe("the monitor in Firefox", { skip: !findFirefox() && "needs Firefox and PulseAudio", timeout: 5 * PATIENCE_MS }, () => {
  it("obeys its buttons and keys", async (t) => {
    const browser = await startFirefox();
    t.after(() => browser.close());
    await mainTest(t, browser);
  });
});

describe("the monitor in Chromium", { concurrency: 2, skip: !findChromium() && "needs Chromium", timeout: 10 * PATIENCE_MS }, () => {
  let browser;
  before(async () => { browser = await startChromium(); });
  after(() => browser?.close());

  it("obeys its buttons and keys", (t) => mainTest(t, browser));

  it("shows what is down, the file's name and the main buttons on every screen", async (t) => {
    const deep = path.join(folder, "a folder with a long name/".repeat(8));
    mkdirSync(deep, { recursive: true });
    symlinkSync("/dev/zero", path.join(deep, "set.raw"));
    const down = ["--osc", await closedAddress(), "--os2l", await closedAddress(), "--os2l", await closedAddress()];
    const run = await start(t, [...silence(path.join(deep, "set.raw")), ...down]);
    await withPage(browser, run.controls, {}, async (page) => {
      await shows(page, "#trouble", /^3 down: (osc, os2l|os2l, osc)$/);
      await isLive(page);
      for (const screen of SCREENS) {
        await page.setViewportSize(screen);
        for (const part of ["#trouble", ...BUTTONS]) assert.ok(await isInView(page, part), `${part} at ${screen.width} px`);
      }
      await page.setViewportSize(SCREENS[0]);
      assert.ok(await isInView(page, "#sinks .down"));
      assert.deepEqual(await page.locator("#input :last-child").evaluate((name) => [name.textContent, name.scrollWidth - name.clientWidth]), ["set.raw", 0]);
    });
  });

  it("follows an OSC receiver's coming and going in silence, and names Resolume", async (t) => {
    const address = await closedAddress();
    const run = await start(t, [...silence(), "--config", write("resolume.toml", `[[osc]]\ntarget = "${address}"\nresolume = true\n`)]);
    await withPage(browser, run.url, {}, async (page) => {
      await shows(page, "#trouble", "resolume: ");
      const receiver = createSocket("udp4").bind(Number(address.split(":")[1]), "127.0.0.1").unref();
      await page.locator("#trouble").waitFor({ state: "hidden" });
      receiver.close();
      await shows(page, "#trouble", "resolume: ");
    });
  });

  it("keeps the phrase row through Beat one while halved", async (t) => {
    await withPage(browser, (await start(t, DEMO)).controls, {}, async (page) => {
      await page.locator("#phrase .now").waitFor();
      for (const command of ["halve", "one"]) await page.click(`[data-command=${command}]`);
      await shows(page, "#overrides", "bar marked");
      for (let beat = 0; beat < 2; beat++) await nextBeat(page);
      assert.equal(await page.locator("#phrase .now").count(), 1);
    });
  });

  it("scrolls for a swipe from a button, and obeys a touch", async (t) => {
    const run = await start(t, silence());
    await withPage(browser, run.controls, { hasTouch: true, viewport: { width: 375, height: 450 } }, async (page) => {
      await isLive(page);
      const { x, y } = await page.locator("[data-command=earlier]").boundingBox();
      const devtools = await page.context().newCDPSession(page);
      const touch = (type, rise) => devtools.send("Input.dispatchTouchEvent", { type, touchPoints: type === "touchEnd" ? [] : [{ x: x + 20, y: y + 40 - rise }] });
      await touch("touchStart", 0);
      for (let rise = 10; rise <= 100; rise += 10) await touch("touchMove", rise);
      await touch("touchEnd");
      await page.waitForFunction(() => scrollY > 0);
      assert.deepEqual(page.asked.filter((url) => url.includes("control/")), []);
      await page.tap("[data-command=later]");
      await shows(page, "#offset", "+10 ms");
    });
  });

  it("says why a command had no effect, clear of the buttons, and tells no signal from no beat", async (t) => {
    await withPage(browser, (await start(t, silence())).controls, {}, async (page) => {
      await shows(page, "#state", "no signal");
      for (const command of ["halve", "double", "one", "phrase"]) {
        await page.click(`[data-command=${command}]`);
        await shows(page, "#notice", /no beat/i);
        for (const button of BUTTONS) assert.ok(await isInView(page, button));
        await page.click("[data-command=later]");
        await page.locator("#notice").waitFor({ state: "hidden" });
      }
      await shows(page, "#sinks", "4 obeyed");
      await page.goto((await start(t, ["track", write("noise.wav", wav(hiss(60))), "--realtime"])).url);
      await shows(page, "#state", "no beat");
      await shows(page, "#hint", "key k");
    });
  });

  it("shows low confidence and a loss in other colours than all being well", async (t) => {
    await withPage(browser, (await start(t, silence())).url, {}, async (page) => {
      const look = (confidence, warning) => page.evaluate((given) => {
        window.showEvent({ type: "state", state: "locked" });
        window.showStatus({ input: "", held: false, offset: 0, section: "none", bands: [], level: 0, ...given });
        const [state, row] = ["#state", "#sinks li"].map((selector) => document.querySelector(selector));
        return [state.textContent, getComputedStyle(state).color, getComputedStyle(row, "::before").color];
      }, { confidence, sinks: [{ name: "input", detail: "7 s lost", problem: "", warning, dropped: 0 }] });
      const [green, amber] = ["rgb(61, 220, 132)", "rgb(255, 197, 61)"];
      assert.deepEqual(await look(0.9, false), ["locked", green, green]);
      assert.deepEqual(await look(0.2, true), ["unsure", amber, amber]);
    });
  });

  it("takes the controls away after a restart, and says how to get them", async (t) => {
    const first = await start(t, silence());
    await withPage(browser, first.controls, {}, async (page) => {
      await isLive(page);
      first.kill();
      await once(first, "exit");
      await page.locator("[data-command=tap]:disabled").waitFor();
      const second = await start(t, silence(), first.port);
      await shows(page, "#obstacle", /each start has a new one; get the address/);
      assert.ok(await page.isHidden("#controls"));
      await page.goto(second.controls);
      await page.click("[data-command=later]");
      await shows(page, "#offset", "+10 ms");
    });
  });

  it("drops a command that the network held back, and clears the notice", async (t) => {
    const run = await start(t, silence());
    await withPage(browser, run.controls, {}, async (page) => {
      await page.route("**/control/earlier", () => {});
      const [request] = await Promise.all([page.waitForRequest("**/control/earlier"), page.click("[data-command=earlier]")]);
      await shows(page, "#notice", "did not answer");
      const late = await fetch(request.url(), { method: "POST", body: new URLSearchParams(request.postData()) });
      assert.equal(late.status, 409);
      await page.click("[data-command=later]");
      await shows(page, "#offset", "+10 ms");
      await page.locator("#notice").waitFor({ state: "hidden" });
    });
  });

  it("takes commands with eight tabs open, and goes on when the first closes", async (t) => {
    const run = await start(t, silence());
    const context = await browser.newContext();
    t.after(() => context.close());
    const tabs = [];
    for (let i = 0; i < 8; i++) {
      tabs.push(await context.newPage());
      await tabs[i].goto(run.controls);
      await isLive(tabs[i]);
    }
    await tabs[7].click("[data-command=later]");
    for (const tab of tabs) await shows(tab, "#offset", "+10 ms");
    await tabs.shift().close();
    await tabs[3].click("[data-command=later]");
    for (const tab of tabs) await shows(tab, "#offset", "+20 ms");
    await shows(tabs[6], "#state", "no signal");
  });

  it("says when the monitor is full, and joins when there is room", async (t) => {
    const run = await start(t, silence());
    const clients = await Promise.all(Array.from({ length: 32 }, () => fetch(`${run.url}events`)));
    await withPage(browser, run.url, {}, async (page) => {
      await shows(page, "#obstacle", "This monitor is full");
      await Promise.all(clients.map((client) => client.body.cancel()));
      await shows(page, "#state", "no signal");
      assert.ok(await page.isHidden("#obstacle"));
    });
  });

  it("has a set list's buttons only with one, and shows the song", async (t) => {
    await withPage(browser, (await start(t, silence())).controls, {}, async (page) => {
      await isLive(page);
      assert.deepEqual(await page.locator("[data-optional]:visible").count(), 0);
      await page.goto((await start(t, [...silence(), "--set-list", write("set.csv", "name,bpm\nHarbour,96\n<b>Tide,120\n")])).controls);
      await shows(page, "#song", "Harbour");
      await page.click("[data-command=next]");
      await shows(page, "#song", "<b>Tide");
      await page.click("[data-command=next]");
      await shows(page, "#notice", "last song");
      await page.keyboard.press("b");
      await shows(page, "#song", "Harbour");
    });
  });
});
