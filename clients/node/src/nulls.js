import { Code, ConnectError } from "@connectrpc/connect";
import { FeatureSet_FieldPresence } from "@bufbuild/protobuf/wkt";
import { SchedulerError } from "./error.js";

// A null means "not stated". These cannot say that unless they are `optional`: they would read 0.
const TIMES = new Set(["start", "end", "duration", "completion", "makespan"]);

/**
 * Throws if a time that must be stated is null, and names its place.
 *
 * @param {import("@bufbuild/protobuf").DescMessage} schema
 * @param {object} fields The message as a plain object, or as parsed JSON.
 */
export function refuseNullTimes(schema, fields, place = "") {
  for (const { name, jsonName, presence, message } of schema.fields) {
    const value = fields?.[jsonName] === undefined ? fields?.[name] : fields[jsonName];
    if (value === null && TIMES.has(name) && presence === FeatureSet_FieldPresence.IMPLICIT) {
      const fault = `${place}${name} must be stated, not null`;
      throw new SchedulerError(new ConnectError(fault, Code.InvalidArgument));
    }
    if (message && Array.isArray(value)) {
      value.forEach((item, index) => refuseNullTimes(message, item, `${place}${name}[${index}].`));
    } else if (message && value) {
      refuseNullTimes(message, value, `${place}${name}.`);
    }
  }
}
