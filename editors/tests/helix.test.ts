// Runs the set-up that the manual gives for Helix. Helix needs a terminal, so tmux types and reads the screen.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { documented, Sandbox } from "./sandbox.ts";
import { until } from "./until.ts";

test("Helix", async (t) => {
  const sandbox = new Sandbox();
  t.after(() => sandbox.remove());
  sandbox.write(".config/helix/languages.toml", documented("toml"));
  // The other tests pay for a real jdtls. When this one exits, sakhar goes on alone.
  sandbox.write("bin/jdtls", '#!/bin/sh\ntouch "$HOME/jdtls-ran"\n', 0o755);
  sandbox.write("shop/broken.peg", "start ::= missing\n");

  const socket = join(sandbox.home, "tmux");
  const options = { cwd: sandbox.project, env: sandbox.env, encoding: "utf8" } as const;
  const tmux = (...args: string[]) =>
    execFileSync("tmux", ["-S", socket, "-f", "/dev/null", ...args], options);
  const type = (...keys: string[]) => tmux("send-keys", ...keys);
  const sees = (pattern: RegExp) => until(() => assert.match(tmux("capture-pane", "-p"), pattern));

  // The cursor starts on a diagnostic, whose message Helix therefore shows.
  tmux("new-session", "-d", "-x", "160", "-y", "30", "hx", "broken.peg:1:11");
  await sees(/`missing` is not a rule/);
  await until(() => assert.ok(existsSync(join(sandbox.home, "jdtls-ran"))));

  type(":open src/shop/Order.java:8:9", "Enter");
  await sees(/Order\.java .* 8:9/);
  // Helix drops a request that comes before the server is ready.
  await until(() => {
    const screen = tmux("capture-pane", "-p");
    if (/Order\.java .* 8:9/.test(screen)) type("gd");
    assert.match(screen, /Control\.javam .* 3:7/);
  });

  // This deletes the first letter of `statement`.
  type("gh", "16l", "d");
  await sees(/`tatement`/);

  type(":quit-all!", "Enter");
  await until(() => assert.deepEqual(sandbox.processes(), []));
});
