// Names the view of a source's expansion. The name holds the source's URI, so that a view which VS Code
// restores in a new window still knows what it shows.

import { posix } from "node:path";
import * as vscode from "vscode";

export const VIEW_SCHEME = "sakhar-expansion";

export function viewOf(source: vscode.Uri): vscode.Uri {
  // The path is the title of the tab, and its ending selects Java's highlighting.
  const path = `/${posix.parse(source.path).name} (expanded).java`;
  return vscode.Uri.from({ scheme: VIEW_SCHEME, path, query: source.toString() });
}

export function sourceOf(view: vscode.Uri): vscode.Uri {
  return vscode.Uri.parse(view.query);
}
