// A user's project outside the checkout, with the package installed, and what the program makes of the same music.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import assert from "node:assert/strict";

export const checkout = fileURLToPath(new URL("../../..", import.meta.url));
export const program = path.join(checkout, "bin/entrain");

export const folder = realpathSync(mkdtempSync(path.join(tmpdir(), "entrain-js-")));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

export function write(name, content) {
  writeFileSync(path.join(folder, name), content);
  return path.join(folder, name);
}

/** Returns the package, as the project imports it. */
export function install() {
  write("package.json", '{"type": "module"}');
  execFileSync("npm", ["install", "--offline", "--no-audit", "--no-fund", path.join(checkout, "build/js/entrain.tgz")], { cwd: folder });
  return import(pathToFileURL(write("package-user.js", 'export * from "entrain";')));
}

export function copyPage(name) {
  cpSync(path.join(checkout, "build/js/page"), path.join(folder, name), { recursive: true });
}

export function programEvents(file, ...flags) {
  const lines = execFileSync(program, ["track", file, "--format", "jsonl", ...flags], { encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
  return lines.trim().split("\n").map((line) => JSON.parse(line));
}

export const beatsOf = (events) => events.filter((event) => event.type === "beat");

/** Times must agree within 1 ms, and other numbers about as closely as the program rounds them. */
export function assertSameEvents(found, printed) {
  assert.deepEqual(found.map((event) => event.type), printed.map((event) => event.type));
  printed.forEach((event, i) => {
    const both = `${JSON.stringify(found[i])} against the program's ${JSON.stringify(event)}`;
    assert.deepEqual(Object.keys(found[i]).filter((key) => key !== "time").sort(), Object.keys(event).sort(), both);
    for (const [key, value] of Object.entries(event)) {
      assert.ok(found[i][key] === value || Math.abs(found[i][key] - value) < (key === "t" ? 0.001 : 0.02), `${key}: ${both}`);
    }
  });
}
