// A program that follows the manual keeps working. "make freeze" lists the names that the manual shows today, with their types.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import ts from "typescript";
import { camelCase } from "../src/checks.js";

const list = new URL("frozen.txt", import.meta.url);
const read = (name) => readFileSync(new URL(name, import.meta.url), "utf8");

/** Returns the words in the code spans and blocks of the pages that describe the package. */
function shownWords() {
  const pages = [read("../../../docs/embedding.md").split("## JavaScript")[1].split("\n## ")[0], read("../../../docs/events.md"), read("../../../docs/settings.md")];
  return new Set(pages.join().match(/```[^]*?```|`[^`]+`/g).join().match(/\w+/g).flatMap((word) => [word, camelCase(word)]));
}

/** Returns [name, line] for each member of an interface, each word of a union, and each function and constant. */
function declarations() {
  const file = ts.createSourceFile("entrain.d.ts", read("../entrain.d.ts"), ts.ScriptTarget.Latest, true);
  const brief = (node) => node.getText().replace(/^export |;$/g, "").replace(/\s+/g, " ");
  return file.statements.flatMap((statement) => {
    const name = statement.name?.text;
    if (ts.isInterfaceDeclaration(statement)) return statement.members.map((member) => [member.name.text, `${name}.${brief(member)}`]);
    if (ts.isTypeAliasDeclaration(statement)) return (statement.type.types ?? []).map((type) => [type.literal?.text, `${name} | ${brief(type)}`]);
    return [[name ?? statement.declarationList.declarations[0].name.text, brief(statement)]];
  });
}

test("every frozen name is still declared", () => {
  if (process.env.FREEZE) {
    const shown = shownWords();
    writeFileSync(list, declarations().flatMap(([name, line]) => (shown.has(name) ? `${line}\n` : [])).sort().join(""));
  }
  const declared = declarations().map(([, line]) => line);
  assert.deepEqual(read("frozen.txt").split("\n").filter((line) => line && !declared.includes(line)), []);
});
