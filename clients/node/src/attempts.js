import { setTimeout as sleep } from "node:timers/promises";
import { Code, ConnectError } from "@connectrpc/connect";
import { Connection } from "./connection.js";
import { SchedulerError } from "./error.js";

const MAX_FAILURES_IN_A_ROW = 6;

/** The tries of one call, and the pauses between them. */
export class Attempts {
  #server;
  #deadline;
  #signal;
  #failures = 0;

  constructor(server, timeoutMs, signal) {
    this.#server = server;
    this.#deadline = performance.now() + timeoutMs;
    this.#signal = signal;
  }

  /** Yields the responses of one try, which `start` makes. Throws a `SchedulerError`. */
  async *next(start, withinMs = Infinity) {
    const { url, tls, headers } = this.#server;
    const connection = new Connection(url, tls);
    const finished = new AbortController();
    const signal = AbortSignal.any([this.#signal, finished.signal]);
    // The transport would take a timeout of 0 or less for none at all.
    const timeoutMs = Math.max(1, Math.floor(this.#timeLeft(withinMs)));
    try {
      const timeout = timeoutMs < Infinity ? { timeoutMs } : {};
      for await (const response of start(connection.service, { ...timeout, signal, headers })) {
        this.#failures = 0;
        yield response;
      }
    } catch (cause) {
      if (signal.aborted || !connection.wasLost(cause)) throw new SchedulerError(cause);
      throw unavailable(`the server at ${url} is unavailable: ${cause.rawMessage}`, cause);
    } finally {
      finished.abort();
      connection.close();
    }
  }

  /** Waits before the next try, and resolves to false if there is to be none. */
  async pauseAfter(error, withinMs = Infinity) {
    if (!isWorthRetrying(error) || ++this.#failures === MAX_FAILURES_IN_A_ROW) return false;
    // Random, so that callers who were refused together do not return together.
    const pause = (error.retryAfterMs ?? 0) + (1 + Math.random()) * 50 * 2 ** this.#failures;
    if (pause >= this.#timeLeft(withinMs)) return false;
    await sleep(pause, undefined, { signal: this.#signal }).catch((aborted) => {
      throw new SchedulerError(aborted);
    });
    return true;
  }

  #timeLeft(withinMs) {
    return Math.min(withinMs, this.#deadline - performance.now());
  }
}

export function isWorthRetrying(error) {
  return error.code === Code.Unavailable || error.retryAfterMs !== undefined;
}

export function unavailable(message, cause) {
  return new SchedulerError(new ConnectError(message, Code.Unavailable, {}, [], cause));
}
