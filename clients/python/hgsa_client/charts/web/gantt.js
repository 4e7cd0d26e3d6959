// The interactive chart: which view is shown, and what is emphasised and selected in it.

class Gantt {
  current = null; // the item that the details describe
  isHeld = false; // whether they stay open, so that their buttons can be reached
  /** A page that embeds the chart may offer [text, callback] pairs for a step. */
  actions = () => [];
  settings = { view: "machines", folded: false, picked: null, product: null, query: "", hiddenLinks: new Set() };
  #finder = null;
  #found = null; // the items that match the search, or null with no search
  #emphasised = () => true;
  #pointer = null; // where the pointer is, unless the keyboard chose the current item
  #scenes = new Map();
  #loads = new Map(); // by each of their operations

  constructor(root) {
    this.root = root;
    this.rows = root.querySelector(".rows");
    this.surface = new Surface(root.querySelector("canvas"), () => this.#paint());
    this.view = new Viewport(this.rows, this.surface);
    this.details = new Details(root.querySelector(".details"), () => this.surface.repaint());
    this.lists = new Lists(this, root.querySelector(".lists"));
    this.toolbar = new Toolbar(this, root);
    this.rows.addEventListener("scroll", () => this.surface.repaint());
    bindPointer(this, this.surface.canvas);
    bindKeys(this, this.rows);
  }

  /** Shows a plan. A later one for the same problem keeps the view, the zoom and the selection. */
  show(plan, timescale) {
    Object.assign(this, { plan, timescale, telling: new Map(plan.telling) });
    const loads = plan.loads.map(([steps, content]) => ({ steps, content }));
    this.#loads = new Map(loads.flatMap((load) => load.steps.map((step) => [step, load])));
    this.#finder = null;
    this.#scenes.clear();
    this.root.hidden = false;
    this.set({});
  }

  set(changes) {
    const { plan, settings } = this;
    if (changes.view && changes.view !== settings.view) {
      // Each view opens whole, since what was picked out or zoomed to may have nothing in it.
      Object.assign(settings, { picked: null, product: null, query: "" });
      [this.current, this.#pointer, this.isHeld, this.rows.scrollTop] = [null, null, false, 0];
      this.view.fit();
    }
    Object.assign(settings, changes);
    if (!plan) return;
    // The lists are no scenes, and leave the first one hidden behind them.
    this.scene = this.sceneNamed(settings.view);
    this.folds = new Folds(settings.folded && this.scene.timed ? plan.folds : []);
    if (!this.scene.place(this.current)) [this.current, this.isHeld] = [null, false];
    if (!this.scene.layer(settings.picked)) settings.picked = null;
    this.#emphasise();
    this.toolbar.update(this.#found?.length);
    this.details.hide();
    this.#refresh();
    if (changes.query || changes.picked || Number.isInteger(changes.product)) this.#revealEmphasised();
  }

  sceneNamed(name) {
    const fields = this.plan.scenes.find((it) => it.name === name) ?? this.plan.scenes[0];
    if (!this.#scenes.has(fields)) this.#scenes.set(fields, new Scene(fields));
    return this.#scenes.get(fields);
  }

  /** The operation that an item of this view stands for, if any does. */
  operationOf(item) {
    return { operation: item, stint: this.plan.stints[item] }[this.scene.of];
  }

  /** Its `steps` and its `content`, if the operation is in a load. */
  loadOf(operation) {
    return this.#loads.get(operation);
  }

  actionsOnCurrent() {
    const { plan } = this;
    const operation = this.current === null ? undefined : this.operationOf(this.current);
    if (operation === undefined) return [];
    return this.actions({
      product_id: plan.products[plan.product_of[operation]],
      operation_id: plan.operations[operation],
      is_open: !plan.settled.includes(operation),
    });
  }

  find(query) {
    this.current = null;
    this.set({ query });
  }

  selectNextFound() {
    const found = this.#found ?? [];
    if (!found.length) return;
    this.rows.scrollIntoView({ block: "nearest" }); // on a phone the chart may be below the screen
    this.select(found[(found.indexOf(this.current) + 1) % found.length]);
  }

  select(item) {
    [this.#pointer, this.isHeld] = [null, false];
    this.current = item ?? null;
    if (this.current !== null) this.view.reveal(this.scene.place(item));
    this.#refresh();
  }

  pointAt(x, y) {
    if (this.isHeld) return;
    this.#pointer = [x, y];
    if (this.#underPointer() !== this.current) this.#refresh();
  }

  /** A finger is less exact than a mouse. */
  tap(x, y, isFinger) {
    [this.#pointer, this.isHeld] = [[x, y, isFinger ? 0.9 : undefined], false];
    this.current = this.#underPointer();
    this.hold({ focus: false });
  }

  hold({ focus }) {
    this.isHeld = this.actionsOnCurrent().length > 0;
    if (this.isHeld) this.#pointer = null;
    this.#refresh();
    if (this.isHeld && focus) {
      this.#describe();
      this.details.card.querySelector("button").focus();
    }
  }

  /** Magnifies about a point: by default the current item, or else the middle. 0 fits. */
  zoom(factor, x, y) {
    const { view, current } = this;
    const about = current === null ? [(view.left + view.right) / 2, view.top] : this.#middle(current);
    [x, y] = [x ?? about[0], y ?? about[1]];
    const lane = view.laneAt(y);
    view.zoom(factor, x);
    this.#refresh();
    this.rows.scrollTop = lane * view.laneHeight - (y - view.top);
    this.#refresh();
  }

  pan(x, y) {
    this.view.pan(x);
    this.rows.scrollTop += y;
    this.select(null);
  }

  #emphasise() {
    const { plan, scene } = this;
    const { picked, product, query } = this.settings;
    const productOf = (item) => plan.product_of[this.operationOf(item)] ?? item;
    this.#found = query.trim() ? this.#search(query) : null;
    const sets = [this.#found, scene.layer(picked)?.item].filter(Boolean).map((it) => new Set(it));
    const isEmphasised = (item) => (product === null || productOf(item) === product) && sets.every((set) => set.has(item));
    this.#emphasised = (item, of) => (of === "load" ? plan.loads[item][0].some(isEmphasised) : isEmphasised(item));
  }

  /** The items that a query means, the earliest first. An order is found by any of its operations. */
  #search(query) {
    const { plan, scene } = this;
    this.#finder ??= new Finder(plan, this.sceneNamed("people"));
    const operations = this.#finder.operations(query);
    const products = new Set([...operations].map((it) => plan.product_of[it]));
    const matches = (item) => (scene.of === "product" ? products.has(item) : operations.has(this.operationOf(item)));
    return [...scene.places.keys()].filter(matches).sort((a, b) => scene.place(a).start - scene.place(b).start);
  }

  /** Or else picking something out could leave the view blank. */
  #revealEmphasised() {
    const places = [...this.scene.places].filter(([item]) => this.#emphasised(item)).map(([, place]) => place);
    if (!places.length || places.some((place) => this.view.shows(place))) return;
    this.view.reveal(places.reduce((first, place) => (place.start < first.start ? place : first)));
    this.#refresh();
  }

  /** Brings the geometry up to date at once, since the next event may come before the frame. */
  #refresh() {
    if (this.surface.measure()) this.view.lay(this.scene, this.folds, this.timescale);
    this.surface.repaint();
  }

  #underPointer() {
    const { view, scene, surface } = this;
    const [x, y, rems = 0.3] = this.#pointer;
    const reach = rems * surface.rem;
    if (y < view.top || x < view.left - reach || x > view.right + reach) return null;
    return scene.nearest(view.laneAt(y), x, reach, (tick) => view.x(tick));
  }

  /** The point of the canvas at the middle of an item's mark. */
  #middle(item) {
    const { view } = this;
    const { lane, start, end } = this.scene.place(item);
    const [left, right] = [start, end].map((tick) => clamp(view.x(tick), view.left, view.right));
    return [(left + right) / 2, view.y(lane + 0.5)];
  }

  #paint() {
    const { surface, view, plan, timescale, telling } = this;
    if (!plan) return;
    view.lay(this.scene, this.folds, timescale);
    if (this.#pointer) this.current = this.#underPointer();
    const { current } = this;
    const backdrop = new Backdrop(surface, view, timescale, telling, plan.now);
    backdrop.paint();
    new Painter(surface, view, { ...this.settings, emphasised: this.#emphasised, current, telling }).paint();
    backdrop.paintOver();
    this.#describe();
  }

  #describe() {
    const { surface, view, current } = this;
    if (current === null) return this.details.hide();
    const [x, y] = this.#middle(current);
    const { left, top } = surface.canvas.getBoundingClientRect();
    this.details.show(this, [left + x, top + y], view.laneHeight / 2 + 0.4 * surface.rem);
  }
}
