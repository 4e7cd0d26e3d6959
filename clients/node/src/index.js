export { Code } from "@connectrpc/connect";
export * from "../generated/hgsa/v1/problem_pb.js";
export * from "../generated/hgsa/v1/schedule_pb.js";
export * from "../generated/hgsa/v1/scheduler_pb.js";
export { SchedulerClient } from "./client.js";
export { SchedulerError } from "./error.js";
export { parseJson } from "./reading.js";
