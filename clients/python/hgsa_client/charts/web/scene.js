// One view of a plan, indexed for drawing and pointing. The fields are those of layout/scene.py.

class Scene {
  #groups = { lane: new Map(), item: new Map() };

  constructor(fields) {
    Object.assign(this, fields);
    this.rowOfLane = this.rows.flatMap((row, index) => Array(row.lanes).fill(index));
    // Each item that can be selected has one mark.
    this.places = new Map();
    this.items = Array.from({ length: this.lanes }, () => []);
    for (const layer of this.targets.map((name) => this.layer(name))) {
      this.of = layer.of;
      layer.item.forEach((item, mark) => {
        const [lane, start, end] = [layer.lane[mark], layer.start[mark], layer.end[mark]];
        this.places.set(item, { lane, start, end, layer, mark });
        this.items[lane].push(item);
      });
    }
    for (const items of this.items) {
      items.sort((a, b) => this.place(a).start - this.place(b).start || this.place(a).end - this.place(b).end);
    }
  }

  place(item) {
    return this.places.get(item);
  }

  rowOf(item) {
    return this.rows[this.rowOfLane[this.place(item).lane]];
  }

  /** The lane of an item's mark, with how far down it the mark's middle is. */
  level(item) {
    const { lane, layer, mark } = this.place(item);
    const [top, bottom] = layer.heights[mark] ?? [0, 1];
    return lane + (top + bottom) / 2;
  }

  /** The [start, end] of each of an item's marks in a layer. */
  spansOf(name, item) {
    const layer = this.layer(name);
    return layer ? this.marks(layer, "item", item).map((mark) => [layer.start[mark], layer.end[mark]]) : [];
  }

  layer(name) {
    return this.layers.find((layer) => layer.style.name === name);
  }

  /** The numbers of a layer's marks that have this value in a column: "lane" or "item". */
  marks(layer, column, value) {
    const groups = this.#groups[column];
    if (!groups.has(layer)) groups.set(layer, grouped(layer.item.keys(), (mark) => layer[column][mark]));
    return groups.get(layer).get(value) ?? [];
  }

  /** How many ticks an item's marks in a layer cover, or null if it has none there. */
  ticksIn(name, item) {
    const spans = this.spansOf(name, item);
    return spans.length ? spans.reduce((sum, [start, end]) => sum + end - start, 0) : null;
  }

  /** The item at a level that is nearest to `at`, if one is within `reach`, as `x` measures. */
  nearest(level, at, reach = Infinity, x = (tick) => tick) {
    let [found, least] = [null, reach];
    for (const item of this.items[Math.floor(level)] ?? []) {
      const { lane, start, end, layer, mark } = this.place(item);
      let distance = Math.max(x(start) - at, at - x(end), 0);
      // A milestone is drawn over the bars, so it wins wherever it is within reach.
      if (start === end && distance <= reach && reach < Infinity) distance = -1;
      // The steps of a load lie one above another.
      const [top, bottom] = layer.heights[mark] ?? [0, 1];
      distance += Math.max(lane + top - level, level - lane - bottom, 0) / 100;
      if (distance < least) [found, least] = [item, distance];
    }
    return found;
  }

  /** The item `step` places later in the same lane, or the same one at the lane's end. */
  along(item, step) {
    const items = this.items[this.place(item).lane];
    return items[clamp(items.indexOf(item) + step, 0, items.length - 1)];
  }

  /** The item at about the same time in the next lane that has any, up (-1) or down (1). */
  across(item, step) {
    const { lane, start, end } = this.place(item);
    for (let next = lane + step; this.items[next]; next += step) {
      if (this.items[next].length) return this.nearest(next, (start + end) / 2);
    }
    return item;
  }
}

/** Where ticks fall once some spans have no width, as in layout/folds.py. */
class Folds {
  constructor(spans) {
    this.spans = spans;
    this.hidden = [0];
    for (const [start, end] of spans) this.hidden.push(this.hidden.at(-1) + end - start);
  }

  position(tick) {
    const begun = this.#count((fold) => this.spans[fold][0] <= tick);
    return tick - this.hidden[begun] + (begun ? Math.max(this.spans[begun - 1][1] - tick, 0) : 0);
  }

  tickAt(position) {
    const passed = this.#count((fold) => this.spans[fold][0] - this.hidden[fold] <= position);
    return position + this.hidden[passed];
  }

  hides(tick) {
    return tick < this.spans[this.#count((fold) => this.spans[fold][0] <= tick) - 1]?.[1];
  }

  /** How many of the first folds pass a test that all the later ones fail. */
  #count(passes) {
    let [low, high] = [0, this.spans.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      [low, high] = passes(middle) ? [middle + 1, high] : [low, middle];
    }
    return low;
  }
}
