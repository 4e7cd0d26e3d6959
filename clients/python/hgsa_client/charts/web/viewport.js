// Which part of a plan is in view, and where on the canvas it falls.

const ROW_REM = { least: 0.8, zoomed: 1.8, most: 5 };

class Viewport {
  // The visible ticks, or null for the whole plan, however its makespan changes.
  #window = null;

  constructor(scroller, surface) {
    this.scroller = scroller;
    this.surface = surface;
  }

  /** Works out the geometry for `plan` from the canvas's present size. */
  lay(plan, timescale) {
    const { surface, scroller } = this;
    const { rem, width, height } = surface;
    if (plan.machines !== this.plan?.machines) {
      this.longestNames = plan.machines.toSorted((a, b) => b.length - a.length).slice(0, 20);
    }
    this.plan = plan;
    const whole = plan.right - plan.left;
    this.span = Math.min(this.#window?.span ?? whole, whole);
    this.from = clamp(this.#window?.from ?? 0, plan.left, plan.right - this.span);
    this.to = this.from + this.span;

    surface.font(0.9 * rem, "ink", "right");
    const names = Math.max(...this.longestNames.map((name) => surface.textWidth(name)));
    this.left = Math.round(clamp(names, 2.5 * rem, Math.min(14 * rem, width / 5)) + 0.9 * rem);
    this.right = Math.max(this.left + 1, Math.round(width - 6.2 * rem));
    this.top = Math.round((timescale.dated ? 2.4 : 1.5) * rem);
    this.pixelsPerTick = (this.right - this.left) / this.span;

    // Rows grow with the zoom, until their bars have room for a label.
    const least = Math.min(ROW_REM.zoomed, ROW_REM.least * (whole / this.span) ** 0.4);
    const shared = (height - this.top) / plan.machines.length;
    this.rowHeight = clamp(shared, least * rem, ROW_REM.most * rem);
    const extent = this.top + this.rowHeight * plan.machines.length;
    this.bottom = Math.min(height, extent);
    scroller.lastElementChild.style.height = `${Math.max(0, Math.floor(extent - height))}px`;
    this.scrolled = scroller.scrollTop;
  }

  x(tick) {
    return this.left + (tick - this.from) * this.pixelsPerTick;
  }

  /** The middle of a machine's row. */
  y(machine) {
    return this.top + (machine + 0.5) * this.rowHeight - this.scrolled;
  }

  tickAt(x) {
    return this.from + (x - this.left) / this.pixelsPerTick;
  }

  /** The row at a height, with the fraction of the way down it. */
  rowAt(y) {
    return (y - this.top + this.scrolled) / this.rowHeight;
  }

  visibleMachines() {
    const first = Math.floor(this.rowAt(this.top));
    const end = Math.min(this.plan.machines.length, Math.ceil(this.rowAt(this.bottom)));
    return Array.from({ length: end - first }, (_, index) => first + index);
  }

  /** Magnifies by `factor`, keeping the tick at `x` in its place. */
  zoom(factor, x) {
    const whole = this.plan.right - this.plan.left;
    const span = Math.max(this.span / factor, Math.min(whole, 4));
    const tick = this.tickAt(x);
    const from = tick - ((tick - this.from) * span) / this.span;
    this.#window = span < whole ? { from, span } : null;
  }

  pan(pixels) {
    if (this.#window) this.#window.from = this.from + pixels / this.pixelsPerTick;
  }

  /** Pans and scrolls as little as will bring an operation into view. */
  reveal(operation) {
    const { start, end, machine } = this.plan;
    if (this.#window) {
      const margin = this.span / 20;
      const from = Math.max(this.from, end[operation] + margin - this.span);
      this.#window.from = Math.min(from, start[operation] - margin);
    }
    const above = machine[operation] * this.rowHeight;
    const below = above + this.rowHeight - (this.bottom - this.top);
    this.scroller.scrollTop = clamp(this.scrolled, below, above);
  }
}
