// "Show Expansion": a read-only view of the plain Java that a source stands for, which follows typing.

import * as vscode from "vscode";
import { RequestType, type TextDocumentIdentifier } from "vscode-languageclient/node";
import type { Server } from "./server.ts";
import { sourceOf, VIEW_SCHEME, viewOf } from "./view-uri.ts";

const EXPANSION = new RequestType<{ textDocument: TextDocumentIdentifier }, { text: string } | null, void>(
  "sakhar/expansion",
);

/** A burst of keys costs one request. */
const PAUSE_MS = 150;

export function registerExpansionView(server: Server): vscode.Disposable {
  const views = new Views(server);
  // Only the server knows which files an expansion depends on, so a change to any source refreshes all views.
  const refresh = () => views.refreshSoon();
  const refreshFor = ({ uri, languageId }: vscode.TextDocument) => {
    if (uri.scheme === "file" && (languageId === "java" || languageId === "javam")) refresh();
  };
  const disk = vscode.workspace.createFileSystemWatcher("**/{*.java,*.javam,sakhar.toml}");
  return vscode.Disposable.from(
    views,
    disk,
    disk.onDidChange(refresh),
    disk.onDidCreate(refresh),
    disk.onDidDelete(refresh),
    server.onDidStart(refresh),
    vscode.workspace.onDidChangeTextDocument(({ document }) => refreshFor(document)),
    vscode.workspace.onDidCloseTextDocument((document) => {
      views.forget(document.uri);
      refreshFor(document);
    }),
    vscode.workspace.registerTextDocumentContentProvider(VIEW_SCHEME, views),
    vscode.window.registerFileDecorationProvider(views),
    vscode.commands.registerCommand("sakhar.showExpansion", show),
  );
}

/** The button passes the file of its own editor, which need not be the active one. */
async function show(source = vscode.window.activeTextEditor?.document.uri): Promise<void> {
  if (source?.scheme !== "file") {
    void vscode.window.showInformationMessage("Open a Java file to see its expansion.");
    return;
  }
  const options = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true, preview: false };
  await vscode.window.showTextDocument(viewOf(source), options);
}

/** What a view shows, and why that is not the expansion of the present text, if it is not. */
type Shown = { text: string; problem?: string };

class Views implements vscode.TextDocumentContentProvider, vscode.FileDecorationProvider {
  readonly #server: Server;
  readonly #shown = new Map<string, Shown>();
  readonly #textChanged = new vscode.EventEmitter<vscode.Uri>();
  readonly #markChanged = new vscode.EventEmitter<vscode.Uri>();
  #timer: NodeJS.Timeout | undefined;

  readonly onDidChange = this.#textChanged.event;
  readonly onDidChangeFileDecorations = this.#markChanged.event;

  constructor(server: Server) {
    this.#server = server;
  }

  async provideTextDocumentContent(view: vscode.Uri): Promise<string> {
    const shown = await this.#expand(sourceOf(view)).catch((error: Error): Shown => {
      // While a macro is half typed, its callers do not expand, and a view that went blank could not be read.
      const text = this.#shown.get(view.toString())?.text ?? `// ${error.message}\n`;
      return { text, problem: error.message };
    });
    this.#shown.set(view.toString(), shown);
    this.#markChanged.fire(view);
    return shown.text;
  }

  provideFileDecoration(view: vscode.Uri): vscode.FileDecoration | undefined {
    const problem = this.#shown.get(view.toString())?.problem;
    if (problem === undefined) return undefined;
    return new vscode.FileDecoration("!", problem, new vscode.ThemeColor("list.warningForeground"));
  }

  refreshSoon(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      for (const view of this.#shown.keys()) this.#textChanged.fire(vscode.Uri.parse(view));
    }, PAUSE_MS);
  }

  forget(view: vscode.Uri): void {
    this.#shown.delete(view.toString());
  }

  dispose(): void {
    clearTimeout(this.#timer);
    this.#textChanged.dispose();
    this.#markChanged.dispose();
  }

  async #expand(source: vscode.Uri): Promise<Shown> {
    // The server is told only of open documents, and a view can outlive the editor of its source.
    await vscode.workspace.openTextDocument(source);
    const client = await this.#server.client();
    if (!client) throw new Error("sakhar's language server is not running.");
    const expansion = await client.sendRequest(EXPANSION, { textDocument: { uri: source.toString() } });
    if (!expansion) throw new Error("The file does not expand at present. The Problems panel says why.");
    return expansion;
  }
}
