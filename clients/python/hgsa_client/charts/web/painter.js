// One frame of the Gantt chart. Only the rows and ticks in view cost anything.

// More full-length links than this would hide the bars, so only their ends are marked.
const MOST_LINKS = 250;
const DIMMED = 0.16;

class Painter {
  /** `look` has `emphasised(operation)`, `showLinks`, and the `current` operation or null. */
  constructor(surface, view, timescale, look) {
    Object.assign(this, { surface, view, timescale, look });
    this.plan = view.plan;
    this.context = surface.context;
    this.rem = surface.rem;
    this.barHeight = Math.round(Math.min(view.rowHeight * 0.76, 3 * this.rem));
    this.machines = view.visibleMachines();
    const { rows, start, end } = this.plan;
    this.visible = this.machines.flatMap((machine) =>
      rows[machine].filter((each) => end[each] >= view.from && start[each] <= view.to),
    );
  }

  paint() {
    const { surface, view } = this;
    const height = view.bottom - view.top;
    surface.within(0, view.top, surface.width, height, () => this.#rows());
    this.#axis();
    const spill = 0.35 * this.rem; // for a milestone or an outline at either end
    surface.within(view.left, view.top, view.right - view.left, height, () => this.#downtime());
    surface.within(view.left - spill, view.top, view.right - view.left + 2 * spill, height, () => {
      this.#bars();
      this.#labels();
      if (this.look.showLinks) this.#links();
      if (this.look.current !== null) this.#outline(this.look.current, "ink", 0.17 * this.rem);
    });
  }

  #rows() {
    const { surface, context, view, rem, plan } = this;
    const size = Math.min(0.9 * rem, view.rowHeight * 0.85);
    for (const machine of this.machines) {
      const y = view.y(machine);
      context.fillStyle = surface.colour(machine % 2 ? "paper" : "stripe");
      context.fillRect(0, y - view.rowHeight / 2, surface.width, view.rowHeight);
      surface.font(size, "ink", "right");
      const name = surface.fitted(plan.machines[machine], view.left - 0.8 * rem);
      context.fillText(name, view.left - 0.6 * rem, y + 0.5);
      const share = plan.utilisation[machine];
      surface.font(Math.min(size, 0.8 * rem), "muted", "right");
      context.fillText(`${Math.round(share * 100)}%`, surface.width - 0.2 * rem, y + 0.5);
      for (const [colour, part] of [["line", 1], ["muted", share]]) {
        context.fillStyle = surface.colour(colour);
        context.fillRect(view.right + 0.9 * rem, y - 0.17 * rem, 2.6 * rem * part, 0.34 * rem);
      }
    }
  }

  #axis() {
    const { surface, context, view, rem, timescale } = this;
    const y = view.top - 0.7 * rem;
    const widest = timescale.dated ? 6 * rem : (4 + Math.log10(view.to + 1) * 0.4) * rem;
    const most = Math.max(1, (view.right - view.left) / widest);
    for (const mark of timescale.marks(view.from, view.to, most)) {
      const x = Math.round(view.x(mark.tick)) + 0.5;
      surface.line([[x, view.top - 0.2 * rem], [x, view.bottom]], "line", 1);
      surface.font(0.8 * rem, "muted", "center");
      context.fillText(mark.label, Math.min(x, view.right - surface.textWidth(mark.label) / 4), y);
      surface.font(0.8 * rem, "ink", "center", 600);
      context.fillText(mark.date, x, y - rem);
    }
    surface.line([[0, view.top - 0.5], [surface.width, view.top - 0.5]], "line", 1);
    surface.font(0.8 * rem, "muted", "right");
    context.fillText("Utilisation", surface.width - 0.2 * rem, y);
    context.textAlign = "left";
    if (!timescale.dated) context.fillText(timescale.unit, 0, y);
  }

  #downtime() {
    const { surface, context, view } = this;
    const size = Math.round(0.4 * this.rem);
    const tile = Object.assign(element("canvas"), { width: size, height: size }).getContext("2d");
    tile.fillStyle = surface.colour("desk");
    tile.fillRect(0, 0, size, size);
    tile.strokeStyle = surface.colour("downtime");
    tile.stroke(new Path2D(`M0 ${size}L${size} 0`));
    context.fillStyle = context.createPattern(tile.canvas, "repeat");
    for (const machine of this.machines) {
      const top = view.y(machine) - view.rowHeight / 2;
      for (const [start, end] of this.plan.downtime[machine]) {
        if (end < view.from || start > view.to) continue;
        const [x, width] = this.#span(start, end);
        context.fillRect(x, top, width, view.rowHeight);
      }
    }
  }

  #bars() {
    const { context, plan, look, rem } = this;
    const ink = this.surface.colour("ink");
    const bars = this.visible.filter((operation) => !plan.isMilestone(operation));
    for (const operation of bars) {
      const [x, y, width, height] = this.#box(operation);
      context.globalAlpha = look.emphasised(operation) ? 1 : DIMMED;
      context.fillStyle = plan.colours[plan.product_of[operation]];
      if (width < 0.6 * rem) {
        context.fillRect(x, y, width, height);
      } else {
        context.beginPath();
        context.roundRect(x, y, width, height, 0.18 * rem);
        context.fill();
      }
      if (plan.frozen.has(operation)) {
        const side = Math.min(width, height / 2, 0.6 * rem);
        context.fillStyle = ink;
        context.fill(new Path2D(`M${x} ${y}h${side}L${x} ${y + side}z`));
      }
    }
    for (const operation of this.visible) {
      context.globalAlpha = look.emphasised(operation) ? 1 : DIMMED;
      if (plan.critical.has(operation)) {
        this.#outline(operation, "chain", clamp(this.barHeight / 11, 0.09 * rem, 0.15 * rem));
      } else if (plan.isMilestone(operation)) {
        this.#outline(operation, "ink", 0.07 * rem);
      }
    }
    context.globalAlpha = 1;
  }

  #labels() {
    const { surface, context, plan, view, rem } = this;
    const twoLines = this.barHeight >= 1.7 * rem;
    const size = Math.min(0.85 * rem, this.barHeight * (twoLines ? 0.43 : 0.7));
    if (size < 0.62 * rem) return;
    surface.font(size, "ink", "center");
    for (const operation of this.visible) {
      const [x, , width] = this.#box(operation);
      if (width < 1.2 * rem || !this.look.emphasised(operation)) continue;
      const [name, room] = [plan.operations[operation], width - 0.45 * rem];
      const lines = twoLines ? surface.wrapped(name, room) : [surface.fitted(name, room)];
      const top = view.y(plan.machine[operation]) + 0.5 - ((lines.length - 1) * size) / 2;
      lines.forEach((line, index) => context.fillText(line, x + width / 2, top + index * size));
    }
  }

  #links() {
    const { context, plan, view, rem, look } = this;
    const rows = new Set(this.machines);
    const links = plan.zero_waits.filter(
      (link) =>
        plan.end[link[0]] >= view.from &&
        plan.end[link[0]] <= view.to &&
        link.some((operation) => rows.has(plan.machine[operation])) &&
        link.every(look.emphasised),
    );
    const crowded = links.length > MOST_LINKS;
    const radius = clamp(this.barHeight / 9, 0.09 * rem, 0.22 * rem);
    const faint = links.length > 20 ? 0.3 : 0.9;
    context.fillStyle = this.surface.colour("ink");
    for (const link of links) {
      const x = view.x(plan.end[link[0]]);
      const [from, to] = link.map((operation) => view.y(plan.machine[operation]));
      const current = link.includes(look.current);
      if (current || !crowded) {
        const width = (current ? 0.15 : 0.08) * rem;
        context.globalAlpha = current ? 1 : faint;
        context.fillRect(x - width / 2, from, width, to - from);
      }
      context.globalAlpha = crowded && !current ? 0.45 : 1;
      for (const y of [from, to].filter((each) => each > 0 && each < view.bottom)) {
        context.beginPath();
        context.arc(x, y, radius, 0, 2 * Math.PI);
        context.fill();
      }
    }
    context.globalAlpha = 1;
  }

  /** Strokes a bar's edge, or draws a milestone's diamond. */
  #outline(operation, colour, weight) {
    const { context, plan } = this;
    const [x, y, width, height] = this.#box(operation);
    context.strokeStyle = this.surface.colour(colour);
    context.lineWidth = weight;
    let shape = new Path2D();
    if (plan.isMilestone(operation)) {
      const r = Math.min(height / 2, 0.35 * this.rem);
      shape = new Path2D(`M${x - r} ${y + height / 2}l${r} ${-r}l${r} ${r}l${-r} ${r}z`);
      context.fillStyle = plan.colours[plan.product_of[operation]];
      context.fill(shape);
    } else {
      shape.roundRect(x, y, width, height, 0.18 * this.rem);
    }
    context.stroke(shape);
  }

  /** A bar's [x, y, width, height], a hair short so that neighbours stay apart. */
  #box(operation) {
    const { plan, view, barHeight } = this;
    const [x, width] = this.#span(plan.start[operation], plan.end[operation]);
    const gap = width > 4 ? 1 : 0;
    const y = Math.round(view.y(plan.machine[operation]) - barHeight / 2);
    return [x + gap / 2, y, width - gap, barHeight];
  }

  /** The [x, width] of some ticks, cut just outside the view and never too thin to see. */
  #span(start, end) {
    const { view, rem } = this;
    const x = Math.max(view.x(start), view.left - rem);
    return [x, Math.max(Math.min(view.x(end), view.right + rem) - x, 0.5)];
  }
}
