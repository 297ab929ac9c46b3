// Turns the settings into the server's command line, and says what to do if the command does not run.

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import * as vscode from "vscode";
import type { Executable } from "vscode-languageclient/node";

/** How to start the server, or nothing if the user has been told why it cannot start. */
export async function findServer(): Promise<Executable | undefined> {
  const settings = vscode.workspace.getConfiguration("sakhar");
  const command = settings.get<string>("path")?.trim() || "sakhar";
  const args = ["lsp"];
  // Even the user's own settings must not run a stranger's code, and jdtls runs a project's build scripts.
  if (vscode.workspace.isTrusted) {
    const javaServer = settings.get<string>("javaServer")?.trim();
    if (javaServer) args.push("--java-server", javaServer);
    if (settings.get<boolean>("runBodies")) args.push("--run-bodies");
  }

  const folder = vscode.workspace.workspaceFolders?.find(({ uri }) => uri.scheme === "file");
  const options = { cwd: folder?.uri.fsPath };
  try {
    // The language client would report a missing command in several messages, none of which has the remedy.
    await promisify(execFile)(command, ["--version"], { ...options, timeout: 30_000 });
    return { command, args, options };
  } catch (error) {
    void explain(command, error as NodeJS.ErrnoException);
    return undefined;
  }
}

async function explain(command: string, error: NodeJS.ErrnoException): Promise<void> {
  const problem = error.code === "ENOENT" ? "was not found" : `does not run (${error.message.trim()})`;
  const message = `The command "${command}" ${problem}. Install sakhar, or set "sakhar.path" to where it is.`;
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "sakhar.path");
  }
}
