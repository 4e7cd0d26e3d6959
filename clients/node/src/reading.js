import { fromJsonString } from "@bufbuild/protobuf";
import { refuseNullTimes } from "./nulls.js";

/**
 * Reads a message from protobuf JSON. It refuses a misspelt field, and a null in place of a time.
 *
 * @param {import("@bufbuild/protobuf").DescMessage} schema Such as `ProblemSchema`.
 * @param {string} text
 */
export function parseJson(schema, text) {
  const message = fromJsonString(schema, text);
  refuseNullTimes(schema, JSON.parse(text));
  return message;
}
