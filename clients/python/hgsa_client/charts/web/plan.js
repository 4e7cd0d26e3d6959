// A schedule, indexed for drawing and pointing. The fields are those of shop.py and plan.py.

class Plan {
  constructor(shop, fields) {
    Object.assign(this, shop, fields);
    this.critical = new Set(this.chain);
    this.frozen = new Set(this.fixed);
    this.right = Math.max(this.makespan, this.left + 1);
    this.rows = this.machines.map(() => []);
    this.machine.forEach((machine, operation) => this.rows[machine].push(operation));
    for (const row of this.rows) {
      row.sort((a, b) => this.start[a] - this.start[b] || this.end[a] - this.end[b]);
    }
  }

  isMilestone(operation) {
    return this.start[operation] === this.end[operation];
  }

  /** The operation of a machine that is nearest to `tick`, if one is within `reach` ticks. */
  nearest(machine, tick, reach = Infinity) {
    let [found, least] = [null, reach];
    for (const operation of this.rows[machine] ?? []) {
      let distance = Math.max(this.start[operation] - tick, tick - this.end[operation], 0);
      // A milestone is drawn over the bars, so it wins wherever it is within reach.
      if (this.isMilestone(operation) && distance <= reach && reach < Infinity) distance = -1;
      if (distance < least) [found, least] = [operation, distance];
    }
    return found;
  }

  /** The operation `step` places later on the same machine, or the same one at the row's end. */
  along(operation, step) {
    const row = this.rows[this.machine[operation]];
    return row[clamp(row.indexOf(operation) + step, 0, row.length - 1)];
  }

  /** The operation at about the same time on the next machine with work, up (-1) or down (1). */
  across(operation, step) {
    const middle = (this.start[operation] + this.end[operation]) / 2;
    for (let machine = this.machine[operation] + step; this.rows[machine]; machine += step) {
      if (this.rows[machine].length) return this.nearest(machine, middle);
    }
    return operation;
  }

  /** The operations whose product and id together hold every word of `query`, earliest first. */
  matching(query) {
    const words = query.toLowerCase().split(/\s+/);
    return [...this.operations.keys()]
      .filter((operation) => {
        const product = this.products[this.product_of[operation]];
        const name = `${product} ${this.operations[operation]}`.toLowerCase();
        return words.every((word) => name.includes(word));
      })
      .sort((a, b) => this.start[a] - this.start[b]);
  }
}
