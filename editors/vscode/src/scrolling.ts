// Keeps the view of an expansion at the lines that its source shows. Expansion keeps the number of every
// line, so no map is needed. Only the view follows: two editors that followed each other would never rest.

import * as vscode from "vscode";
import { VIEW_SCHEME, viewOf } from "./view-uri.ts";

export function followScrolling(): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.window.onDidChangeTextEditorVisibleRanges(({ textEditor }) => alignViewsOf(textEditor)),
    vscode.window.onDidChangeVisibleTextEditors(alignAllViews),
    // A view that has grown may now reach a line that it could not reach before.
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (document.uri.scheme === VIEW_SCHEME) alignAllViews();
    }),
  );
}

function alignAllViews(): void {
  for (const editor of vscode.window.visibleTextEditors) alignViewsOf(editor);
}

function alignViewsOf(source: vscode.TextEditor): void {
  const top = source.visibleRanges[0]?.start.line;
  if (top === undefined) return;
  const uri = viewOf(source.document.uri).toString();
  for (const view of vscode.window.visibleTextEditors) {
    if (view.document.uri.toString() !== uri || view.visibleRanges[0]?.start.line === top) continue;
    const line = top + margin(view);
    view.revealRange(new vscode.Range(line, 0, line, 0), vscode.TextEditorRevealType.AtTop);
  }
}

/** How many lines VS Code leaves above a line that it reveals "at the top". */
function margin({ document }: vscode.TextEditor): number {
  const settings = vscode.workspace.getConfiguration("editor", document);
  const sticky = settings.get("stickyScroll.enabled") ? settings.get("stickyScroll.maxLineCount", 0) : 0;
  return Math.max(sticky, settings.get("cursorSurroundingLines", 0));
}
