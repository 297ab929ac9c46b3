// The entry point: connects the commands and the settings to the parts that serve them.

import * as vscode from "vscode";
import { registerExpansionView } from "./expansion.ts";
import { registerJdtlsSupport } from "./jdtls.ts";
import { followScrolling } from "./scrolling.ts";
import { Server } from "./server.ts";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = new Server();
  running = server;
  context.subscriptions.push(
    registerExpansionView(server),
    registerJdtlsSupport(server),
    followScrolling(),
    vscode.commands.registerCommand("sakhar.restart", () => server.restart()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("sakhar")) void server.restart();
    }),
  );
  void server.restart();
}

/** VS Code waits for this promise, but not for a subscription, and jdtls needs time to save its index. */
export async function deactivate(): Promise<void> {
  await running?.dispose();
}
