// Usage: node build.js package|page WORK VERSION
// Bundles the sources with what make has left in the folder WORK, into WORK/package or WORK/page.
import { cp, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import * as esbuild from "esbuild";

const [product, work, version] = process.argv.slice(2);
const here = path.dirname(fileURLToPath(import.meta.url));
const monitor = path.join(here, "../../stream/sink/internal/web");
const out = path.join(work, product);

/** @param {...string} parts @returns {Promise<string>} */
const readText = (...parts) => readFile(path.join(...parts), "utf8");

/** @param {string} entry @param {esbuild.BuildOptions} options */
function bundle(entry, options) {
  return esbuild.build({ absWorkingDir: here, entryPoints: [entry], bundle: true, target: "es2022", plugins: [generated], ...options });
}

/** @param {string} entry @returns {Promise<string>} */
async function bundleScript(entry) {
  const { outputFiles = [] } = await bundle(entry, { format: "iife", write: false });
  return outputFiles[0].text;
}

/** The modules that src/generated.d.ts declares. @type {esbuild.Plugin} */
const generated = {
  name: "generated",
  setup(build) {
    build.onResolve({ filter: /^(generated|script):/ }, (module) => {
      const [namespace, name] = module.path.split(":");
      return { namespace, path: name };
    });
    build.onLoad({ namespace: "script", filter: /./ }, async (module) => ({ contents: await bundleScript(module.path), loader: "text" }));
    build.onLoad({ namespace: "generated", filter: /^settings$/ }, async () => ({ contents: await readText(work, "settings.json"), loader: "json" }));
    build.onLoad({ namespace: "generated", filter: /^wasm$/ }, async () => (
      { contents: gzipSync(await readFile(path.join(work, "entrain.wasm")), { level: 9 }), loader: "base64" }
    ));
  },
};

async function buildPackage() {
  await bundle("src/index.js", { format: "esm", splitting: true, outdir: path.resolve(out), entryNames: "entrain", chunkNames: "[name]-[hash]" });
  const manifest = { ...JSON.parse(await readText(here, "package.json")), version: version.replace(/^v/, ""), devDependencies: undefined };
  await writeFile(path.join(out, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  for (const name of ["entrain.d.ts", "README.md"]) await cp(path.join(here, name), path.join(out, name));
}

/** @param {string} text @param {Record<string, string>} parts What to put in place of each mark. @returns {string} */
function fillIn(text, parts) {
  return Object.entries(parts).reduce((filled, [mark, part]) => {
    if (!filled.includes(mark)) throw new Error(`monitor.html has no ${mark}`);
    return filled.replace(mark, () => part);
  }, text);
}

/** Its scripts are not modules, so that it also works when opened as a file. */
async function buildPage() {
  await writeFile(path.join(out, "monitor.js"), await readText(monitor, "monitor.js") + await readText(monitor, "controls.js"));
  await writeFile(path.join(out, "page.js"), await bundleScript("page/page.js"));
  await writeFile(path.join(out, "index.html"), fillIn(await readText(monitor, "monitor.html"), {
    "<title>": `${await readText(here, "page/head.html")}<title>`,
    "/* style */": await readText(monitor, "monitor.css") + await readText(here, "page/page.css"),
    "<script>/* scripts */</script>": await readText(here, "page/body.html"),
  }));
}

await rm(out, { recursive: true, force: true });
await mkdir(out, { recursive: true });
await (product === "page" ? buildPage() : buildPackage());
await cp(path.join(here, "../../LICENSE"), path.join(out, "LICENSE"));
await cp(path.join(work, "licences.txt"), path.join(out, "THIRD-PARTY-LICENCES.txt"));
