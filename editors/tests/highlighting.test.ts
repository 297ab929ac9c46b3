// Runs the extension's TextMate grammars, with the grammar of Java that VS Code has, on samples and on every
// macro file and grammar of this repository.

import assert from "node:assert/strict";
import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { REPOSITORY, TOOLS } from "./sandbox.ts";

const GRAMMARS: Record<string, string> = {
  "source.java": join(TOOLS, "share/code-server/lib/vscode/extensions/java/syntaxes/java.tmLanguage.json"),
  "source.javam": join(REPOSITORY, "editors/vscode/syntaxes/javam.json"),
  "source.peg": join(REPOSITORY, "editors/vscode/syntaxes/peg.json"),
  "sakhar.macros": join(REPOSITORY, "editors/vscode/syntaxes/macros.json"),
};

/** A language, a text, and the start of the innermost scope of some tokens in that text. */
const SAMPLES: [string, string, Record<string, string>][] = [
  ["javam", "public require macro a.B:*;", { require: "keyword", "a.B:*": "entity.name.namespace" }],
  [
    "javam",
    'raw macro M as statement\n: "{" e:expression [;a-z] { int n; }\n// or\n| other:_ { }',
    {
      raw: "storage.modifier",
      M: "entity.name.function",
      as: "keyword",
      e: "variable.parameter",
      "[;a-z]": "string.regexp",
      int: "storage.type.primitive.java",
      other: "variable.parameter",
    },
  ],
  [
    "javam",
    "macro M called : a ;\nclass C { }",
    { called: "keyword", a: "entity.name.type.rule", class: "storage.modifier.java" },
  ],
  [
    "javam",
    'operator P infix right "**" above "*" { }',
    { P: "entity.name.function", right: "keyword", '"**"': "string" },
  ],
  [
    "javam",
    "macro @Traced { int n; }",
    { "@Traced": "entity.name.function", int: "storage.type.primitive.java" },
  ],
  [
    "javam",
    'macro M called : a { return `block[ f("#s \\#", #{ #(x)y },*) #@|(|,|)|z ]`; }',
    {
      block: "entity.name.type.rule",
      s: "variable.other.unquote",
      "\\#": "constant.character.escape",
      "},*": "keyword.control.unquote",
      x: "variable.other.unquote",
      "|(|,|)|": "string.other.splice",
      z: "variable.other.unquote",
    },
  ],
  [
    "javam",
    "macro M called : a { f('type[ int[] ]', 'c'); }",
    { type: "entity.name.type.rule", c: "string.quoted.single.java" },
  ],
  [
    "javam",
    "macro M called : a { switch syntax (a[0]) { case n:literal if (true) { } default { } } }",
    { "switch syntax": "keyword", n: "variable.parameter", true: "constant.language.java" },
  ],
  [
    "java",
    'class C {\n    macro M as literal : "<m>" { return `literal[ #n ]`; }\n}',
    { M: "entity.name.function.macro", n: "variable.other.unquote" },
  ],
  [
    "java",
    'class C { int macro; String s = "`a[ #b"; }',
    { macro: "variable.other.definition.java", "`a[ #b": "string" },
  ],
  [
    "peg",
    '@token pair<item> ::= key:item "#"i ~a\\~b~ [\\]]{2,} # why',
    {
      "@token": "storage.modifier",
      pair: "entity.name.function",
      item: "variable.parameter",
      key: "variable.parameter",
      "~a\\~b~": "string.regexp",
      "\\]": "constant.character.escape",
      "{2,}": "constant.numeric",
      "# why": "comment",
    },
  ],
  [
    "peg",
    "import \"a.peg\" as n\nSum ?: Expr <- '+' / .",
    {
      import: "keyword",
      n: "entity.name.namespace",
      Sum: "entity.name.function",
      "'+'": "string",
      ".": "constant.language",
    },
  ],
];

const wasm = readFileSync(new URL(import.meta.resolve("vscode-oniguruma/release/onig.wasm")));
const registry = new textmate.Registry({
  onigLib: oniguruma.loadWASM(wasm).then(() => oniguruma),
  getInjections: (scope) => (scope.startsWith("source.java") ? ["sakhar.macros"] : []),
  loadGrammar: async (scope) => (GRAMMARS[scope] ? JSON.parse(readFileSync(GRAMMARS[scope], "utf8")) : null),
});

async function tokenize(language: string, text: string): Promise<{ text: string; scopes: string[] }[]> {
  const grammar = await registry.loadGrammar(`source.${language}`);
  assert.ok(grammar);
  let state = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const joined: { text: string; scopes: string[] }[] = [];
    // The delimiters of a string are tokens of their own, with the same scopes as its text.
    for (const { startIndex, endIndex, scopes } of tokens) {
      const last = joined.at(-1);
      if (last?.scopes.join() === scopes.join()) last.text += line.slice(startIndex, endIndex);
      else joined.push({ text: line.slice(startIndex, endIndex), scopes });
    }
    return joined;
  });
}

test("each form has its scope", async () => {
  for (const [language, sample, expected] of SAMPLES) {
    const tokens = await tokenize(language, sample);
    for (const [word, scope] of Object.entries(expected)) {
      const found = tokens.find(({ text }) => text.trim() === word)?.scopes.at(-1);
      assert.ok(found?.startsWith(scope), `in ${sample}, ${word} is ${found}, and not ${scope}`);
    }
  }
});

for (const [language, ending, scopes] of [
  ["javam", "import last;", "source.javam meta.import.java punctuation.terminator.java"],
  ["peg", "last", "source.peg entity.name.type.rule.peg"],
] as const) {
  test(`nothing is left open at the end of a .${language} file`, async () => {
    const files = globSync(`{crates,examples}/**/*.${language}`, { cwd: REPOSITORY });
    assert.ok(files.length > 10);
    for (const file of files) {
      const tokens = await tokenize(language, `${readFileSync(join(REPOSITORY, file), "utf8")}\n${ending}`);
      assert.equal(tokens.at(-1)?.scopes.join(" "), scopes, file);
    }
  });
}
