// Waits for an editor by polling, so that a fast machine loses no time and a slow one does not fail.

import { setTimeout as sleep } from "node:timers/promises";

export const PATIENCE_MS = 90_000;

/** Runs `check` until it does not throw. When patience runs out, its last failure says what was seen instead. */
export async function until<T>(check: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (failure) {
      if (Date.now() > deadline) throw failure;
    }
    await sleep(100);
  }
}
