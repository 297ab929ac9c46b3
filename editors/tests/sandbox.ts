// A copy of the test project, with a home folder and an environment of its own, so that an editor neither reads
// nor changes the settings of whoever runs the tests.

import assert from "node:assert/strict";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { until } from "./until.ts";

export const REPOSITORY = join(import.meta.dirname, "../..");

/** Where the editors and jdtls are installed. */
export const TOOLS = process.env.CONDA_PREFIX ?? assert.fail("run the tests with scripts/test-editors");

/** The one block of docs/editor-setup.md in that language. */
export function documented(language: string): string {
  const page = readFileSync(join(REPOSITORY, "docs/editor-setup.md"), "utf8");
  const blocks = page.split(`\n\`\`\`${language}\n`).slice(1);
  assert.equal(blocks.length, 1, `the page must have one block of ${language}`);
  return blocks[0]?.split("```")[0] ?? "";
}

export class Sandbox {
  readonly home = mkdtempSync(join(tmpdir(), "sakhar-"));
  readonly project = join(this.home, "shop");
  readonly env: Record<string, string>;

  constructor() {
    cpSync(join(import.meta.dirname, "project"), this.project, { recursive: true });
    const java = [
      `-Duser.home=${this.home}`,
      // jdtls looks for Gradle's releases on the internet. With this file, it can resolve no host's name.
      `-Djdk.net.hosts.file=${this.write("hosts", "127.0.0.1 localhost\n")}`,
      // A JVM that lives for seconds is faster without the optimising compiler.
      "-XX:TieredStopAtLevel=1",
    ];
    mkdirSync(join(this.home, "tmp"));
    this.env = {
      HOME: this.home,
      TMPDIR: join(this.home, "tmp"),
      PATH: `${join(this.home, "bin")}:${process.env.PATH}`,
      LANG: "C.UTF-8",
      CONDA_PREFIX: TOOLS,
      JAVA_HOME: join(TOOLS, "lib/jvm"),
      JAVA_TOOL_OPTIONS: java.join(" "),
    };
  }

  /** Writes a file under the home folder, and gives its path. */
  write(name: string, text: string, mode = 0o644): string {
    const path = join(this.home, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { mode });
    return path;
  }

  /** The processes that were started in this sandbox, directly or not. They have inherited its home folder. */
  processes(): { pid: number; command: string }[] {
    return readdirSync("/proc")
      .filter((name) => /^\d+$/.test(name))
      .flatMap((pid) => {
        const read = (name: string) => readFileSync(join("/proc", pid, name), "utf8").split("\0");
        try {
          if (!read("environ").includes(`HOME=${this.home}`)) return [];
          return [{ pid: Number(pid), command: read("cmdline").join(" ") }];
        } catch {
          // The process has ended, or is another user's.
          return [];
        }
      });
  }

  /** Ends whatever still runs, which a failed test can leave behind, and deletes the files. */
  async remove(): Promise<void> {
    await until(() => {
      const left = this.processes();
      for (const { pid } of left) process.kill(pid, "SIGKILL");
      assert.deepEqual(left, []);
    });
    rmSync(this.home, { recursive: true, maxRetries: 5 });
  }
}
