// Runs the set-up that the manual gives for Neovim, with a real jdtls. neovim.lua does the editing.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { documented, Sandbox } from "./sandbox.ts";
import { PATIENCE_MS, until } from "./until.ts";

test("Neovim", async (t) => {
  const sandbox = new Sandbox();
  t.after(() => sandbox.remove());
  sandbox.write(".config/nvim/init.lua", documented("lua"));

  const driver = join(import.meta.dirname, "neovim.lua");
  const ran = spawnSync("nvim", ["--headless", "-S", driver], {
    cwd: sandbox.project,
    env: { ...sandbox.env, PATIENCE_MS: String(PATIENCE_MS) },
    encoding: "utf8",
    timeout: 3 * PATIENCE_MS,
  });

  assert.equal(ran.status, 0, `${ran.error ?? ""}${ran.stdout}${ran.stderr}`);
  assert.doesNotMatch(ran.stderr, /deprecat|error/i);
  assert.deepEqual(ran.stdout.trimEnd().split("\n"), [
    "diagnostic: 9 `item` Type mismatch: cannot convert from String to int",
    "definition: Order.java:6 item",
    "definition: Control.javam:3 Unless",
    "diagnostic: 3 `statment` macro `Unless` extends `statment`, which is not a rule; did you mean `statement`?",
    'renamed: list ::= first:digits ("," digits)* @token digits ::= [0-9]+',
    "servers: 1",
  ]);
  // Neither sakhar nor jdtls may outlive the editor.
  await until(() => assert.deepEqual(sandbox.processes(), []));
});
