import { randomUUID } from "node:crypto";
import { SchedulerService, SolveRequestSchema } from "../generated/hgsa/v1/scheduler_pb.js";
import { Attempts } from "./attempts.js";
import { follow } from "./following.js";
import { refuseInexactNumbers } from "./requests.js";
import { describeServer } from "./server.js";
import { SolveCall } from "./solve-call.js";

/**
 * @typedef {object} CallOptions
 * @property {number} [timeoutMs] The gRPC deadline, retries included. A solve ends before it.
 * @property {AbortSignal} [signal] Cancels the call.
 */

/** Calls a server, or Envoy in front of several. */
export class SchedulerClient {
  #server;
  #closing = new AbortController();

  /**
   * @param {string} url Such as "http://localhost:50051", or "https://..." for TLS.
   * @param {import("./server.js").ServerOptions} [options]
   */
  constructor(url, options) {
    this.#server = describeServer(url, options);
  }

  /**
   * Yields each SolveResponse: any number of `progress`, then one `result`, however many replicas
   * it takes. Leaving the loop early cancels the solve.
   *
   * @param {object} request The fields of a SolveRequest.
   * @param {CallOptions} [options]
   */
  async *solve(request, options = {}) {
    refuseInexactNumbers(SolveRequestSchema, request);
    yield* new SolveCall(request, this.#attempts(options)).responses();
  }

  /**
   * Validates a problem, and a schedule if one is given.
   *
   * @param {object} request The fields of a CheckRequest.
   * @param {CallOptions} [options]
   */
  async check(request, options = {}) {
    return this.#ask("check", request, options);
  }

  /**
   * Says where each order's time goes in a schedule, and why it is late.
   *
   * @param {object} request The fields of an ExplainRequest.
   * @param {CallOptions} [options]
   */
  async explain(request, options = {}) {
    return this.#ask("explain", request, options);
  }

  /**
   * Says when a new order can be complete, and make no other later.
   *
   * @param {object} request The fields of a PromiseRequest.
   * @param {CallOptions} [options]
   */
  async promise(request, options = {}) {
    return this.#ask("promise", request, options);
  }

  /**
   * Says who gains and loses by a change to the problem.
   *
   * @param {object} request The fields of a WhatIfRequest.
   * @param {CallOptions} [options]
   */
  async whatIf(request, options = {}) {
    return this.#ask("whatIf", request, options);
  }

  /**
   * Says who gains and loses between two plans.
   *
   * @param {object} request The fields of a CompareRequest.
   * @param {CallOptions} [options]
   */
  async compare(request, options = {}) {
    return this.#ask("compare", request, options);
  }

  /**
   * Queues a solve on a server that has a database, and resolves to its id.
   *
   * @param {object} request The fields of a SolveRequest.
   * @param {CallOptions & {idempotencyKey?: string}} [options] The key is random by default, which
   *   makes the client's own retries safe.
   */
  async submitSolve(request, options = {}) {
    refuseInexactNumbers(SolveRequestSchema, request);
    const idempotencyKey = options.idempotencyKey || randomUUID();
    return (await this.#call("submitSolve", { request, idempotencyKey }, options)).solveId;
  }

  /**
   * Resolves to the GetSolveResponse.
   *
   * @param {string} solveId
   * @param {CallOptions & {withRequest?: boolean}} [options]
   */
  async getSolve(solveId, options = {}) {
    return this.#call("getSolve", { solveId, withRequest: options.withRequest }, options);
  }

  /**
   * Yields each FollowSolveResponse. Leaving the loop early leaves the solve running.
   *
   * @param {string} solveId
   * @param {CallOptions & {streamSchedules?: boolean}} [options]
   */
  async *followSolve(solveId, options = {}) {
    yield* follow({ solveId, streamSchedules: options.streamSchedules }, this.#attempts(options));
  }

  /**
   * Asks a submitted solve to end with its best plan.
   *
   * @param {string} solveId
   * @param {CallOptions} [options]
   */
  async stopSolve(solveId, options = {}) {
    await this.#call("stopSolve", { solveId }, options);
  }

  /**
   * Ends a submitted solve, and removes it with its plan.
   *
   * @param {string} solveId
   * @param {CallOptions} [options]
   */
  async deleteSolve(solveId, options = {}) {
    await this.#call("deleteSolve", { solveId }, options);
  }

  /**
   * Yields each StoredSolve, the newest first, and fetches the pages as they are needed.
   *
   * @param {CallOptions & {pageSize?: number}} [options] They hold for each page.
   */
  async *listSolves(options = {}) {
    let pageToken = "";
    do {
      const request = { pageSize: options.pageSize, pageToken };
      const page = await this.#call("listSolves", request, options);
      yield* page.solves;
      pageToken = page.nextPageToken;
    } while (pageToken);
  }

  /** Cancels every call that is still running. */
  close() {
    this.#closing.abort();
    this.#closing = new AbortController();
  }

  /** For a request that the caller has written. */
  async #ask(method, request, options) {
    refuseInexactNumbers(SchedulerService.method[method].input, request);
    return this.#call(method, request, options);
  }

  async #call(method, request, options) {
    const attempts = this.#attempts(options);
    const start = (service, call) => [service[method](request, call)];
    for (;;) {
      try {
        for await (const response of attempts.next(start)) return response;
      } catch (error) {
        if (!(await attempts.pauseAfter(error))) throw error;
      }
    }
  }

  #attempts({ timeoutMs = Infinity, signal }) {
    const closing = this.#closing.signal;
    const cancelled = signal ? AbortSignal.any([signal, closing]) : closing;
    return new Attempts(this.#server, timeoutMs, cancelled);
  }
}
