// The build shortens members by name alone, so each listed name must be ours wherever it is used.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";
import { entries, publicEntries } from "../../../config/entries.js";
import { coreNames, namesIn, tableNames } from "../../../config/short-names.js";

const root = fileURLToPath(new URL("../../..", import.meta.url));
const config = JSON.parse(readFileSync(`${root}/tsconfig.json`, "utf8"));
const program = ts.createProgram(
  entries.map(({ source }) => source),
  ts.parseJsonConfigFileContent(config, ts.sys, root).options,
);
const checker = program.getTypeChecker();

const packageOf = (node) => /packages\/(\w+)\/src\//.exec(node.getSourceFile().fileName)?.[1];
const isShort = (name, node) => namesIn(packageOf(node)).includes(name);
const where = (name, node) => `${name} in ${node.getSourceFile().fileName.slice(root.length)}`;

function walk(node, visit) {
  if (visit(node) !== false) ts.forEachChild(node, (child) => void walk(child, visit));
}

const membersOf = (type, name) =>
  (type?.isUnion() ? type.types : [type]).flatMap((part) => part?.getProperty(name) ?? []);

/** The members that a node reads, writes or implements, by this name. */
function meaningsOf(node, name) {
  if (ts.isPropertyAccessExpression(node)) return [checker.getSymbolAtLocation(node.name)];
  if (ts.isBindingElement(node)) return membersOf(checker.getTypeAtLocation(node.parent), name);
  if (ts.isObjectLiteralElement(node) && ts.isObjectLiteralExpression(node.parent)) {
    // A literal that is handed over as a mere `object` may be going to anyone.
    const wanted = checker.getContextualType(node.parent);
    const members = membersOf(wanted, name);
    return wanted !== undefined && members.length === 0 ? [undefined] : members;
  }
  if (!ts.isClassElement(node)) return [];
  const bases = (node.parent.heritageClauses ?? []).flatMap((clause) => clause.types);
  return bases.flatMap((base) => membersOf(checker.getTypeAtLocation(base), name));
}

test("no name is listed twice", () => {
  const names = [...coreNames, ...tableNames];
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});

test("a member is shortened where it is used just when it is shortened where it is declared", () => {
  const mismatches = new Set();
  let checked = 0;
  for (const file of program.getSourceFiles().filter(packageOf)) {
    walk(file, (node) => {
      const name = (node.propertyName ?? node.name)?.text;
      if (!coreNames.includes(name) && !tableNames.includes(name)) return;
      for (const meaning of meaningsOf(node, name)) {
        checked++;
        const agrees = (declaration) => isShort(name, declaration) === isShort(name, node);
        if (!(meaning?.declarations?.every(agrees) ?? !isShort(name, node)))
          mismatches.add(where(name, node));
      }
    });
  }
  expect([...mismatches]).toEqual([]);
  expect(checked).toBeGreaterThan(1000);
});

test("no shortened name is a member of a public type", () => {
  const exposed = [];
  const reached = new Set(
    publicEntries.flatMap(({ source }) =>
      checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(source))),
    ),
  );
  const visit = (node) => {
    if (ts.isBlock(node) || ts.isPrivateIdentifier(node.name ?? node)) return false;
    if (ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node))
      reached.add(checker.getSymbolAtLocation(node.typeName ?? node.expression));
    const isMember =
      ts.isClassElement(node) ||
      ts.isTypeElement(node) ||
      ts.isParameterPropertyDeclaration(node, node.parent);
    if (!isMember) return true;
    // A private member counts, since a user's subclass could take its short name. Its type does not.
    if (isShort(node.name?.text, node)) exposed.push(where(node.name.text, node));
    return !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  };
  for (const symbol of reached) {
    if (symbol?.flags & ts.SymbolFlags.Alias) reached.add(checker.getAliasedSymbol(symbol));
    else if (symbol?.name !== "Probe")
      for (const declaration of symbol?.declarations?.filter(packageOf) ?? [])
        walk(declaration, visit);
  }
  expect(exposed).toEqual([]);
  expect(reached.size).toBeGreaterThan(200);
});
