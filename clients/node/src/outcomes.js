// What a server says of its result, for a schedule whose server was lost before it could.
import { create } from "@bufbuild/protobuf";
import {
  OperationReferenceSchema,
  ProductOutcomeSchema,
} from "../generated/hgsa/v1/schedule_pb.js";

const keyOf = ({ productId, operationId }) => JSON.stringify([productId, operationId]);

/** When each product starts and is complete, and how late that is. */
export function productOutcomes(problem, schedule) {
  const spans = new Map();
  for (const { productId, start, end } of schedule.operations) {
    const span = spans.get(productId) ?? { productId, start, completion: end };
    if (start < span.start) span.start = start;
    if (end > span.completion) span.completion = end;
    spans.set(productId, span);
  }
  return problem.products
    .filter(({ id }) => spans.has(id))
    .map(({ id, dueTime }) => {
      const span = spans.get(id);
      const late = dueTime == null ? 0n : span.completion - BigInt(dueTime);
      return create(ProductOutcomeSchema, { ...span, tardiness: late > 0n ? late : 0n });
    });
}

/** The open operations that are on another machine, or out of their old order there. */
export function changesBetween(problem, oldPlan, newPlan) {
  const before = new Map(oldPlan.operations.map((row) => [keyOf(row), row]));
  for (const { id: productId, operations } of problem.products) {
    for (const { id, actual } of operations) {
      if (actual) before.delete(keyOf({ productId, operationId: id }));
    }
  }
  const changed = new Set();
  const queues = new Map();
  for (const row of newPlan.operations) {
    const old = before.get(keyOf(row));
    if (!old) continue;
    if (old.machineId !== row.machineId) {
      changed.add(row);
    } else if (row.end > row.start) {
      if (!queues.has(row.machineId)) queues.set(row.machineId, []);
      queues.get(row.machineId).push({ row, oldStart: Number(old.start) });
    }
  }
  for (const queue of queues.values()) {
    queue.sort((a, b) => Number(a.row.start - b.row.start) || a.oldStart - b.oldStart);
    for (const { row } of queue) changed.add(row);
    for (let kept = longestRun(queue); kept; kept = kept.previous) changed.delete(kept.row);
  }
  return newPlan.operations
    .filter((row) => changed.has(row))
    .map(({ productId, operationId }) =>
      create(OperationReferenceSchema, { productId, operationId }),
    );
}

/**
 * The last link of a longest run whose old starts never fall. Of equally long runs it is the one
 * that moved least, so that the blame falls on what jumped.
 */
function longestRun(queue) {
  const front = []; // the runs worth extending: a later old start has a better run
  const isBetter = (a, b) => (a.length - b.length || b.moved - a.moved) > 0;
  for (const { row, oldStart } of queue) {
    let [first, high] = [0, front.length];
    while (first < high) {
      const middle = (first + high) >> 1;
      if (front[middle].oldStart <= oldStart) first = middle + 1;
      else high = middle;
    }
    const previous = front[first - 1];
    const moved = (previous?.moved ?? 0) + Math.abs(Number(row.start) - oldStart);
    const run = { row, oldStart, previous, moved, length: (previous?.length ?? 0) + 1 };
    let last = first;
    while (last < front.length && !isBetter(front[last], run)) last++;
    front.splice(first, last - first, run);
  }
  return front.at(-1);
}
