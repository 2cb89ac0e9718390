// A name that has been released stays, with its type. "make freeze" adds the new ones to the list.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import ts from "typescript";

const list = new URL("frozen.txt", import.meta.url);

/** Returns a line for each member of an interface, each choice of a union, and each other declaration. */
function declaredLines() {
  const text = readFileSync(new URL("../entrain.d.ts", import.meta.url), "utf8");
  const file = ts.createSourceFile("entrain.d.ts", text, ts.ScriptTarget.Latest, true);
  const brief = (node) => node.getText().replace(/^export |;$/g, "").replace(/\s+/g, " ");
  return file.statements.flatMap((statement) => {
    const name = statement.name?.text;
    if (ts.isInterfaceDeclaration(statement)) {
      const parents = (statement.heritageClauses ?? []).flatMap((clause) => clause.types);
      return [...parents.map((parent) => `${name} extends ${brief(parent)}`), ...statement.members.map((member) => `${name}.${brief(member)}`)];
    }
    return statement.type?.kind === ts.SyntaxKind.UnionType ? statement.type.types.map((type) => `${name} | ${brief(type)}`) : [brief(statement)];
  });
}

test("every frozen name is still declared", () => {
  const frozen = readFileSync(list, "utf8").split("\n").filter(Boolean);
  const declared = declaredLines();
  if (process.env.FREEZE) writeFileSync(list, `${[...new Set([...frozen, ...declared])].sort().join("\n")}\n`);
  assert.deepEqual(frozen.filter((line) => !declared.includes(line)), []);
});
