// Uses the packaged extension in VS Code, with a real jdtls. The steps share one window, and build on each other.
// With SAKHAR_SCREENSHOT=1, it also takes the picture for the manual.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { REPOSITORY, Sandbox } from "./sandbox.ts";
import { until } from "./until.ts";
import { launchBrowser, startCodeServer, Workbench, writeSettings } from "./workbench.ts";

const VIEW = "Order%20%28expanded%29.java";

// The colours of the theme Light Modern.
const CONTROL = "rgb(175, 0, 219)";
const FUNCTION = "rgb(121, 94, 38)";
const TYPE = "rgb(38, 127, 153)";
const VARIABLE = "rgb(0, 16, 128)";
const KEYWORD = "rgb(0, 0, 255)";

test("VS Code", async (t) => {
  const sandbox = new Sandbox();
  const browser = launchBrowser(sandbox);
  t.after(async () => {
    await browser.then((started) => started.close()).finally(() => sandbox.remove());
  });
  writeSettings(sandbox, { "sakhar.path": "no-such-sakhar", "sakhar.runBodies": true });
  // This must have no effect until the workspace is trusted.
  sandbox.write("shop/.vscode/settings.json", JSON.stringify({ "sakhar.path": "sakhar" }));
  const [address, page] = await Promise.all([
    startCodeServer(sandbox),
    browser.then((started) => started.newPage({ viewport: { width: 1280, height: 640 } })),
  ]);
  const code = new Workbench(page);
  await page.goto(address);
  await page.getByRole("treeitem", { name: "list.peg" }).waitFor();

  let hasFailed = false;
  /** After one failure, each later step would only wait until its patience ran out. */
  const step = async (name: string, body: () => Promise<void>) => {
    hasFailed = true;
    await t.test(name, async () => {
      await body();
      hasFailed = false;
    });
    if (hasFailed)
      assert.fail(`the window shows: ${(await page.locator("body").innerText()).replaceAll("\n", " | ")}`);
  };
  const hasColours = async (file: string, colours: Record<string, string>) => {
    for (const [word, colour] of Object.entries(colours)) {
      await until(async () => assert.equal(await code.colour(file, word), colour, word));
    }
  };
  const shows = (name: string, pattern: RegExp) =>
    until(async () => assert.match(await code.text(name), pattern));
  const hasProblems = (...expected: string[]) =>
    until(async () => assert.deepEqual(await code.problems(), expected));
  const servers = () =>
    sandbox.processes().flatMap(({ command }) => /(?<=sakhar )lsp.*/.exec(command.trim()) ?? []);
  const runs = (args: string) => until(() => assert.deepEqual(servers(), [args]));

  // No server runs yet, so these colours are the grammars' own.
  await step("highlights grammars and macros", async () => {
    await code.open("list.peg");
    await hasColours("list.peg", { list: FUNCTION, "::=": CONTROL, first: VARIABLE, "@token": KEYWORD });
    await code.open("Control.javam");
    await hasColours("Control.javam", {
      macro: KEYWORD,
      Unless: FUNCTION,
      statement: TYPE,
      "#": CONTROL,
      return: CONTROL,
    });
  });

  await step("says that the command is missing, and starts it when the setting changes", async () => {
    await page
      .locator(".notification-toast", { hasText: 'The command "no-such-sakhar" was not found' })
      .waitFor();
    await page.getByRole("button", { name: "Open Settings" }).click();
    await page.getByRole("textbox", { name: "sakhar.path", exact: true }).fill("sakhar");
    await runs("lsp");
  });

  await step("starts jdtls and runs bodies once the workspace is trusted", async () => {
    await code.run("Workspaces: Manage Workspace Trust");
    await page
      .getByRole("button", { name: /^Trust\b/ })
      .first()
      .click();
    await runs("lsp --java-server jdtls --run-bodies");
    await code.run("View: Close All Editors");
  });

  await step("shows the expansion", async () => {
    await code.run("View: Toggle Primary Side Bar Visibility");
    await code.run("View: Focus Problems");
    await code.open("Order.java");
    await page.getByRole("button", { name: "Show Expansion" }).click();
    await shows(VIEW, /^(.*\n){7} *if \(!item\.isEmpty\(\)\)/);
  });

  await step("shows a type error inside a call, and no other problem", async () => {
    await hasProblems("Type mismatch: cannot convert from String to int");
    if (process.env.SAKHAR_SCREENSHOT) {
      await page.locator(".statusbar .codicon-modifier-spin").first().waitFor({ state: "hidden" });
      await page.screenshot({ path: join(REPOSITORY, "docs/vscode.png") });
    }
  });

  await step("follows typing in the source", async () => {
    await code.open("Order.java");
    await code.goTo(9, 29);
    await page.keyboard.type(".length()");
    await shows(VIEW, /int price = item\.length\(\);/);
    await hasProblems();
  });

  await step("follows typing in a macro file", async () => {
    await code.open("Control.javam");
    await code.goTo(8, 48);
    await page.keyboard.type("=");
    await shows(VIEW, /i >= 0/);
  });

  await step("keeps the last expansion while the file does not expand", async () => {
    const marked = page.locator('.tab [class*="monaco-decoration-itemBadge"]', { hasText: "(expanded)" });
    await code.open("Order.java");
    await code.goTo(3, 27);
    await page.keyboard.type("x");
    await marked.waitFor();
    assert.match(await code.text(VIEW), /if \(!item\.isEmpty\(\)\)/);
    await page.keyboard.press("Backspace");
    await marked.waitFor({ state: "detached" });
  });

  await step("follows scrolling", async () => {
    await page.keyboard.press("Control+End");
    await page.keyboard.insertText("//\n".repeat(60));
    await until(async () => {
      const top = await code.topLine("Order.java");
      assert.ok(top > 30 && Math.abs(top - (await code.topLine(VIEW))) <= 1);
    });
  });

  await step("opens a class of a library", async () => {
    await code.goTo(6, 23);
    await code.run("Go to Definition");
    await shows("String.", /public final class String/);
  });
});
