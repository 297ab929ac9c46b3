// Starts and stops `sakhar lsp`. The other parts ask for the client each time, because a restart replaces it.

import * as vscode from "vscode";
import { type DocumentSelector, LanguageClient, State } from "vscode-languageclient/node";
import { findServer } from "./launch.ts";

const DOCUMENTS: DocumentSelector = [
  { scheme: "file", language: "java" },
  { scheme: "file", language: "javam" },
  { scheme: "file", language: "peg" },
  { scheme: "jdt", language: "java" },
];

const JDTLS_OPTIONS = {
  // Without this, jdtls gives no definitions in libraries.
  extendedClientCapabilities: { classFileContentsSupport: true },
  // These lenses call a command of Red Hat's extension, and push a source's lines below those of its expansion.
  settings: { java: { referencesCodeLens: { enabled: false } } },
};

/** The server stops jdtls before it answers, which can take longer than the client's default. */
const STOP_TIMEOUT_MS = 10_000;

export class Server {
  readonly #log = vscode.window.createOutputChannel("sakhar", { log: true });
  readonly #started = new vscode.EventEmitter<LanguageClient>();
  #client: LanguageClient | undefined;
  /** Starts and stops take turns, since two Java servers cannot share a data folder. */
  #lastTurn: Promise<void> = Promise.resolve();

  /** Fires after every start, including the one with which the client follows a crash. */
  readonly onDidStart = this.#started.event;

  /** The client, once any restart is over, or nothing if no server runs. */
  async client(): Promise<LanguageClient | undefined> {
    await this.#lastTurn;
    return this.#client?.isRunning() ? this.#client : undefined;
  }

  /** Stops the server if it runs, and starts it with the present settings. */
  restart(): Promise<void> {
    void this.#inTurn(() => this.#stop());
    return this.#inTurn(() => this.#start());
  }

  async dispose(): Promise<void> {
    await this.#inTurn(() => this.#stop());
    this.#started.dispose();
    this.#log.dispose();
  }

  #inTurn(step: () => Promise<void>): Promise<void> {
    // The client shows its own failures to the user, so the log is enough here.
    this.#lastTurn = this.#lastTurn.then(step).catch((error) => this.#log.error(String(error)));
    return this.#lastTurn;
  }

  async #start(): Promise<void> {
    const executable = await findServer();
    if (!executable) return;
    const client = new LanguageClient("sakhar", "sakhar", executable, {
      documentSelector: DOCUMENTS,
      outputChannel: this.#log,
      initializationOptions: JDTLS_OPTIONS,
    });
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Running) this.#started.fire(client);
    });
    this.#client = client;
    await client.start();
  }

  async #stop(): Promise<void> {
    const client = this.#client;
    this.#client = undefined;
    if (client?.needsStop()) await client.dispose(STOP_TIMEOUT_MS);
  }
}
