import { setTimeout as sleep } from "node:timers/promises";
import { createClient } from "@connectrpc/connect";
import { createGrpcTransport, Http2SessionManager } from "@connectrpc/connect-node";
import { SchedulerService } from "../generated/hgsa/v1/scheduler_pb.js";
import { SchedulerError } from "./error.js";

const MAX_ATTEMPTS = 6;

/**
 * @typedef {object} CallOptions
 * @property {number} [timeoutMs] The gRPC deadline, retries included. A solve ends before it.
 * @property {AbortSignal} [signal] Cancels the call.
 */

/** One connection to a server, or to Envoy in front of several. */
export class SchedulerClient {
  #session;
  #service;
  #headers;

  /**
   * @param {string} url Such as "http://localhost:50051", or "https://..." for TLS.
   * @param {{token?: string, tls?: import("node:tls").SecureContextOptions}} [options]
   */
  constructor(url, { token, tls } = {}) {
    this.#session = new Http2SessionManager(url, { pingIntervalMs: 10_000 }, tls);
    const transport = createGrpcTransport({ baseUrl: url, sessionManager: this.#session });
    this.#service = createClient(SchedulerService, transport);
    this.#headers = token === undefined ? {} : { authorization: `Bearer ${token}` };
  }

  /**
   * Yields each SolveResponse: any number of `progress`, then one `result`.
   * Leaving the loop early cancels the solve.
   *
   * @param {object} request The fields of a SolveRequest.
   * @param {CallOptions} [options]
   */
  async *solve(request, options = {}) {
    yield* this.#call((call) => this.#service.solve(request, call), options);
  }

  /**
   * Validates a problem, and a schedule if one is given.
   *
   * @param {object} request The fields of a CheckRequest.
   * @param {CallOptions} [options]
   */
  async check(request, options = {}) {
    const start = (call) => [this.#service.check(request, call)];
    for await (const response of this.#call(start, options)) return response;
  }

  close() {
    this.#session.abort();
  }

  /** Yields the responses of a call, which is made again while the server hints at a retry. */
  async *#call(start, { timeoutMs = Infinity, signal }) {
    const deadline = performance.now() + timeoutMs;
    const finished = new AbortController();
    signal = signal ? AbortSignal.any([signal, finished.signal]) : finished.signal;
    try {
      for (let attempt = 1; ; attempt++) {
        // The transport would take a timeout of 0 or less for none at all.
        const remaining = Math.max(1, Math.floor(deadline - performance.now()));
        const timeout = remaining < Infinity ? { timeoutMs: remaining } : {};
        try {
          yield* start({ ...timeout, signal, headers: this.#headers });
          return;
        } catch (cause) {
          const error = new SchedulerError(cause);
          if (error.retryAfterMs === undefined || attempt === MAX_ATTEMPTS) throw error;
          // Random, so that callers who were refused together do not return together.
          const pause = error.retryAfterMs + Math.random() * 100 * 2 ** attempt;
          if (performance.now() + pause >= deadline) throw error;
          await sleep(pause, undefined, { signal }).catch((aborted) => {
            throw new SchedulerError(aborted);
          });
        }
      }
    } finally {
      finished.abort();
    }
  }
}
