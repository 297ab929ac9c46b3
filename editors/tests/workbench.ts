// VS Code in a browser: starts code-server with the packaged extension, and knows where things are on its page.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";
import { REPOSITORY, type Sandbox } from "./sandbox.ts";
import { PATIENCE_MS, until } from "./until.ts";

const SETTINGS = {
  "telemetry.telemetryLevel": "off",
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "chat.disableAIFeatures": true,
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Light Modern",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.editor.enablePreview": false,
  "workbench.editor.useModal": "off",
  "breadcrumbs.enabled": false,
  "editor.minimap.enabled": false,
  // What is typed must arrive as it is, and stay unsaved.
  "editor.quickSuggestions": { other: "off" },
  "editor.suggestOnTriggerCharacters": false,
  "editor.parameterHints.enabled": false,
  "editor.inlayHints.enabled": "off",
  "files.autoSave": "off",
};

export function writeSettings(sandbox: Sandbox, settings: object): void {
  sandbox.write("data/User/settings.json", JSON.stringify({ ...SETTINGS, ...settings }));
}

export async function launchBrowser(sandbox: Sandbox): Promise<Browser> {
  const executablePath = process.env.PATH?.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);
  assert.ok(executablePath, "chromium is not on PATH");
  const args = [
    "--disable-gpu",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ];
  return chromium.launch({ executablePath, args, env: sandbox.env });
}

/** Gives the address at which the sandbox's project is open. The server ends with the sandbox. */
export async function startCodeServer(sandbox: Sandbox): Promise<string> {
  const folders = [
    "--user-data-dir",
    join(sandbox.home, "data"),
    "--extensions-dir",
    join(sandbox.home, "extensions"),
  ];
  // An empty gallery keeps it from asking the internet about extensions.
  const env = { ...sandbox.env, EXTENSIONS_GALLERY: "{}" };
  // Extensions get the PATH of a login shell, which /etc/profile can reset.
  sandbox.write(".profile", `export PATH='${sandbox.env.PATH}'\n`);
  const vsix = join(REPOSITORY, "editors/vscode/sakhar.vsix");
  execFileSync("code-server", [...folders, "--install-extension", vsix], { env, timeout: PATIENCE_MS });

  const off = ["telemetry", "update-check", "proxy"].map((name) => `--disable-${name}`);
  const server = spawn("code-server", [...folders, ...off, "--auth", "none", "--bind-addr", "127.0.0.1:0"], {
    env,
  });
  let log = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (chunk) => (log += chunk));
  const address = await until(() => /http:\/\/127\.0\.0\.1:\d+/.exec(log)?.[0] ?? assert.fail(log));
  return `${address}/?folder=${sandbox.project}`;
}

export class Workbench {
  readonly page: Page;

  constructor(page: Page) {
    this.page = page;
    page.setDefaultTimeout(PATIENCE_MS);
  }

  /** Runs a command of the palette. */
  async run(command: string): Promise<void> {
    await this.#pick(`>${command}`, command);
  }

  async open(file: string): Promise<void> {
    await this.#pick(file, file);
    await this.page.locator(".editor-group-container.active .tab.active", { hasText: file }).waitFor();
    await this.editor(file).and(this.page.locator(".focused")).waitFor();
  }

  /** Moves the cursor of the active editor. */
  async goTo(line: number, column: number): Promise<void> {
    await this.#pick(`:${line}:${column}`, `line ${line}`);
  }

  /** The editor of the document whose URI contains `name`. */
  editor(name: string): Locator {
    return this.page.locator(`.editor-instance .monaco-editor[data-uri*="/${name}"]`);
  }

  /** The lines that an editor has drawn. Their order on the page is not their order on the screen. */
  async text(name: string): Promise<string> {
    const lines = await this.editor(name)
      .locator(".lines-content > .view-lines > .view-line")
      .evaluateAll((all) =>
        all.map((line) => ({ top: line.getBoundingClientRect().top, text: line.textContent })),
      );
    return lines
      .sort((a, b) => a.top - b.top)
      .map(({ text }) => text.replaceAll("\u00a0", " "))
      .join("\n");
  }

  /** The number of the first line that an editor shows. */
  async topLine(name: string): Promise<number> {
    return Math.min(
      ...(await this.editor(name).locator(".margin .line-numbers").allTextContents()).map(Number),
    );
  }

  /** The colour of the first token that is `word`. */
  colour(name: string, word: string): Promise<string> {
    const token = this.editor(name).locator(".view-line > span").getByText(word, { exact: true }).first();
    return token.evaluate((span) => getComputedStyle(span).color, undefined, { timeout: 1000 });
  }

  /** The messages in the Problems panel, which must be open. */
  problems(): Promise<string[]> {
    return this.page.locator(".markers-panel .marker-message").allTextContents();
  }

  async #pick(input: string, label: string): Promise<void> {
    const box = this.page.locator(".quick-input-box input");
    const row = this.page.locator(".quick-input-list .monaco-list-row.focused", { hasText: label });
    // The list closes if an editor takes the focus, and is not filled again when an extension adds a command.
    await until(async () => {
      await this.page.keyboard.press("F1");
      await box.fill(input, { timeout: 2000 });
      await row.waitFor({ timeout: 2000 });
    });
    await box.press("Enter");
  }
}
