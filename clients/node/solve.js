// Solves a JSON problem within a deadline. Progress goes to standard error, the result to output.
import { readFile } from "node:fs/promises";
import { fromJsonString, toJsonString } from "@bufbuild/protobuf";
import { durationFromMs } from "@bufbuild/protobuf/wkt";
import { Code, ProblemSchema, ResultSchema, SchedulerClient } from "hgsa-client";

function fail(status, message) {
  console.error(message);
  process.exit(status);
}

const [file, url = "http://localhost:50051", seconds = "5"] = process.argv.slice(2);
const timeoutMs = Math.ceil(seconds * 1000);
const isUrl = /^https?:\/\//.test(url) && URL.canParse(url);
if (!file || !isUrl || !(timeoutMs > 0 && timeoutMs < 2 ** 31)) {
  fail(2, "Usage: node solve.js PROBLEM.json [http://HOST:PORT] [DEADLINE_SECONDS]");
}
const utf8 = new TextDecoder("utf-8", { fatal: true });
const problem = await readFile(file)
  .then((data) => fromJsonString(ProblemSchema, utf8.decode(data)))
  .catch((error) => fail(2, `${file}: ${error.message}`));

const client = new SchedulerClient(url, { token: process.env.HGSA_TOKEN });
try {
  // The deadline shortens the time limit by what the result needs to arrive.
  const request = {
    problem,
    timeLimit: durationFromMs(timeoutMs),
    progressInterval: durationFromMs(200),
  };
  for await (const { event } of client.solve(request, { timeoutMs })) {
    if (event.case === "progress") {
      const { generation, bestMakespan, lowerBound } = event.value;
      console.error(`generation ${generation}: makespan ${bestMakespan}, bound ${lowerBound}`);
    } else if (event.case === "result") {
      console.log(toJsonString(ResultSchema, event.value));
    }
  }
} catch (error) {
  const lines = error.faults.map(({ field, description }) => `${field}: ${description}`);
  if (error.omittedFaults) lines.push(`and ${error.omittedFaults} more`);
  const status = error.code === Code.InvalidArgument ? 2 : 1;
  fail(status, lines.join("\n") || `${Code[error.code]}: ${error.message}`);
} finally {
  client.close();
}
