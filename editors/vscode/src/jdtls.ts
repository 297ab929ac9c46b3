// What jdtls expects of an editor beyond the protocol: showing library classes, applying the edits of its
// code actions, and showing its status. sakhar passes these messages through.

import * as vscode from "vscode";
import type { WorkspaceEdit } from "vscode-languageclient/node";
import type { Server } from "./server.ts";

export function registerJdtlsSupport(server: Server): vscode.Disposable {
  // That extension registers the same command and scheme, and whichever comes second would fail to start.
  if (vscode.extensions.getExtension("redhat.java")) {
    void vscode.window.showWarningMessage(
      "Red Hat's Java extension reports macro calls as errors. Disable it in this workspace: sakhar runs jdtls itself.",
    );
    return vscode.Disposable.from();
  }
  return vscode.Disposable.from(serveClassFiles(server), applyEdits(server), showStatus(server));
}

function serveClassFiles(server: Server): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider("jdt", {
      async provideTextDocumentContent(uri, token) {
        const client = await server.client();
        return client?.sendRequest<string>("java/classFileContents", { uri: uri.toString() }, token);
      },
    }),
    // The name of such a document can end in `.class`, which VS Code takes for plain text.
    vscode.workspace.onDidOpenTextDocument((document) => {
      if (document.uri.scheme === "jdt" && document.languageId !== "java") {
        void vscode.languages.setTextDocumentLanguage(document, "java");
      }
    }),
  );
}

function applyEdits(server: Server): vscode.Disposable {
  return vscode.commands.registerCommand("java.apply.workspaceEdit", async (edit: WorkspaceEdit) => {
    const converted = await (await server.client())?.protocol2CodeConverter.asWorkspaceEdit(edit);
    if (!converted || !(await vscode.workspace.applyEdit(converted))) {
      void vscode.window.showErrorMessage("The edit could not be applied.");
    }
  });
}

function showStatus(server: Server): vscode.Disposable {
  let item: vscode.LanguageStatusItem | undefined;
  const listener = server.onDidStart((client) => {
    // The new server may have no jdtls behind it.
    item?.dispose();
    item = undefined;
    client.onNotification("language/status", ({ type, message }: { type: string; message: string }) => {
      // The other types are chatter, some of which says "Starting" after the start.
      if (type !== "ServiceReady" && type !== "Error" && item) return;
      item ??= vscode.languages.createLanguageStatusItem("sakhar.jdtls", { language: "java" });
      const { Error: failure, Information } = vscode.LanguageStatusSeverity;
      item.name = "jdtls";
      item.busy = type !== "ServiceReady" && type !== "Error";
      item.severity = type === "Error" ? failure : Information;
      item.text = `jdtls: ${type === "Error" ? message : item.busy ? "starting" : "ready"}`;
    });
  });
  return vscode.Disposable.from(listener, { dispose: () => item?.dispose() });
}
