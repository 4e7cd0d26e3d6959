// The interactive Gantt chart: what is shown, emphasised and selected.

class Gantt {
  current = null; // the operation that the details describe
  #settings = { chainOnly: false, showLinks: true, product: null };
  #found = null; // the operations that match the search, or null with no search
  #pointer = null; // where the pointer is, unless the keyboard chose the current operation

  constructor(root) {
    this.root = root;
    this.rows = root.querySelector(".rows");
    this.surface = new Surface(root.querySelector("canvas"), () => this.#paint());
    this.view = new Viewport(this.rows, this.surface);
    this.details = new Details(root.querySelector(".details"));
    this.rows.addEventListener("scroll", () => this.surface.repaint());
    bindPointer(this, this.surface.canvas);
    bindKeys(this, this.rows);
    bindToolbar(this, root.querySelector(".toolbar"));
  }

  /** Shows a schedule. A later one for the same shop keeps the zoom and the selection. */
  show(shop, plan, timescale) {
    if (!this.plan) {
      buildLegend(this, this.root.querySelector(".legend"), shop);
      this.root.querySelector(".link").hidden = !shop.zero_waits.length;
      this.root.querySelector(".fixed").hidden = !shop.fixed.length;
      this.root.querySelector(".downtime").hidden = !shop.downtime.some((each) => each.length);
      this.root.hidden = false;
    }
    this.plan = new Plan(shop, plan);
    this.timescale = timescale;
    this.#refresh();
  }

  set(settings) {
    Object.assign(this.#settings, settings);
    this.#refresh();
  }

  find(query) {
    this.#found = query.trim() ? new Set(this.plan.matching(query)) : null;
    const count = this.#found ? `${formatNumber(this.#found.size)} found` : "";
    this.root.querySelector(".found").textContent = count;
    this.select(null);
  }

  selectNextFound() {
    const found = [...(this.#found ?? [])];
    if (found.length) this.select(found[(found.indexOf(this.current) + 1) % found.length]);
  }

  select(operation) {
    this.#pointer = null;
    this.current = operation;
    if (operation !== null) this.view.reveal(operation);
    this.#refresh();
  }

  pointAt(x, y) {
    this.#pointer = [x, y];
    if (this.#underPointer() !== this.current) this.#refresh();
  }

  /** Magnifies about a point: by default the current operation, or else the middle. 0 fits. */
  zoom(factor, x, y) {
    const { view, plan, current } = this;
    x ??= current === null ? (view.left + view.right) / 2 : this.#place(current)[0];
    y ??= current === null ? view.top : view.y(plan.machine[current]);
    const row = view.rowAt(y);
    view.zoom(factor, x);
    this.#refresh();
    this.rows.scrollTop = row * view.rowHeight - (y - view.top);
    this.#refresh();
  }

  pan(x, y) {
    this.view.pan(x);
    this.rows.scrollTop += y;
    this.select(null);
  }

  /** Brings the geometry up to date at once, since the next event may come before the frame. */
  #refresh() {
    if (this.surface.measure()) this.view.lay(this.plan, this.timescale);
    this.surface.repaint();
  }

  #underPointer() {
    const { view, plan, surface } = this;
    const [x, y] = this.#pointer;
    const reach = 0.3 * surface.rem;
    if (y < view.top || x < view.left - reach || x > view.right + reach) return null;
    return plan.nearest(Math.floor(view.rowAt(y)), view.tickAt(x), reach / view.pixelsPerTick);
  }

  /** The point of the canvas at the middle of an operation's bar. */
  #place(operation) {
    const { view, plan } = this;
    const x = view.x((plan.start[operation] + plan.end[operation]) / 2);
    return [clamp(x, view.left, view.right), view.y(plan.machine[operation])];
  }

  #paint() {
    const { surface, view, plan, timescale } = this;
    if (!plan) return;
    view.lay(plan, timescale);
    if (this.#pointer) this.current = this.#underPointer();
    const { current } = this;
    const { chainOnly, showLinks, product } = this.#settings;
    const emphasised = (operation) =>
      (!chainOnly || plan.critical.has(operation)) &&
      (product === null || plan.product_of[operation] === product) &&
      (!this.#found || this.#found.has(operation));
    new Painter(surface, view, timescale, { emphasised, showLinks, current }).paint();

    if (current === null) return this.details.hide();
    const [x, y] = this.#place(current);
    const { left, top } = surface.canvas.getBoundingClientRect();
    const clearance = view.rowHeight / 2 + 0.4 * surface.rem;
    this.details.show(plan, timescale, current, [left + x, top + y], clearance);
  }
}
