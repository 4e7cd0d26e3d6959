import { connect } from "node:http2";
import { Code, ConnectError, createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { SchedulerService } from "../generated/hgsa/v1/scheduler_pb.js";

const CONNECT_TIMEOUT_MS = 5_000;
const PING_INTERVAL_MS = 10_000;
// Node counts an unsent request against this limit, and past it drops the answer that refuses it.
const SESSION_MEMORY_MB = 4096;

/**
 * The HTTP/2 connection of one try. So each try looks the server's name up afresh, and nothing
 * that a refused or lost call leaves behind can hold up the next.
 */
export class Connection {
  #tls;
  #session;
  #timer;
  #isAnswered = false;

  constructor(url, tls) {
    this.#tls = tls;
    this.authority = new URL(url).origin;
    const transport = createGrpcTransport({ baseUrl: url, sessionManager: this });
    this.service = createClient(SchedulerService, transport);
  }

  /** Whether a call failed because the connection did. Such a failure comes under many codes. */
  wasLost(error) {
    const isInMessage = /^(serialize|parse) binary/.test(error.rawMessage);
    const isLate = error.code === Code.DeadlineExceeded;
    return this.#session !== undefined && !this.#isAnswered && !isInMessage && !isLate;
  }

  close() {
    clearTimeout(this.#timer);
    this.#session?.destroy();
  }

  /** For the transport, which asks for its stream here. */
  async request(method, path, headers) {
    const session = connect(this.authority, { ...this.#tls, maxSessionMemory: SESSION_MEMORY_MB });
    this.#session = session;
    // Node calls this on a GOAWAY, and would then send no more pings while the solve goes on.
    session.close = () => {};
    this.#expectAnswer(CONNECT_TIMEOUT_MS, "the connection timed out");
    await new Promise((resolve, reject) => {
      session.once("remoteSettings", resolve).on("error", reject);
      session.once("close", () => reject(new Error("the server closed the connection")));
    });
    this.#pingLater();
    const noteStatus = (fields) => {
      const isHttpError = (fields[":status"] ?? 200) !== 200;
      this.#isAnswered ||= "grpc-status" in fields || isHttpError;
    };
    const stream = session.request({ ...headers, ":method": method, ":path": path });
    return stream.on("response", noteStatus).on("trailers", noteStatus);
  }

  /** For the transport. A message is as good a sign of life as an answer to a ping. */
  notifyResponseByteRead() {
    this.#pingLater();
  }

  /** A host that vanishes closes no connection. Only pings find that out. */
  #pingLater() {
    this.#after(PING_INTERVAL_MS, () => {
      this.#expectAnswer(PING_INTERVAL_MS, "the server stopped answering");
      this.#session.ping((error) => error || this.#pingLater());
    });
  }

  #expectAnswer(ms, cause) {
    const giveUp = () => this.#session.destroy(new ConnectError(cause, Code.Unavailable));
    // The second timer lets in an answer that came while the caller kept the event loop busy.
    this.#after(ms, () => this.#after(1, giveUp));
  }

  #after(ms, action) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#session.destroyed || action(), ms).unref();
  }
}
