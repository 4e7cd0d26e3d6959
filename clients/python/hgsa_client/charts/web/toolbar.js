// The tabs, the key and the legend around a chart.

const MOST_LEGEND_ENTRIES = 500;

class Toolbar {
  #built = new Map();

  constructor(gantt, root) {
    Object.assign(this, { gantt, root });
    const on = (selector, type, listener) => this.#part(selector).addEventListener(type, listener);
    on(".fold", "click", () => gantt.set({ folded: !gantt.settings.folded }));
    on(".zoom-in", "click", () => gantt.zoom(ZOOM_STEP));
    on(".zoom-out", "click", () => gantt.zoom(1 / ZOOM_STEP));
    on(".zoom-fit", "click", () => gantt.zoom(0));
    on(".unpick", "click", () => gantt.set({ product: null }));
    on(".find", "input", (event) => gantt.find(event.target.value));
    on(".find", "keydown", (event) => event.key === "Enter" && gantt.selectNextFound());
    on(".find", "blur", () => gantt.select(null));
  }

  update(found) {
    const { plan, scene, settings } = this.gantt;
    const tabs = plan.scenes.map((it) => [it.name, it.title]);
    if (plan.verdict) tabs.splice(-1, 0, ["late", "Why late"]);
    tabs.push(["lists", "Lists"]);
    const names = (styles) => styles.map((style) => style.name).join();
    const tab = ([view, title]) => button(title, () => this.gantt.set({ view }), { value: view });
    this.#build(".tabs", tabs.join(), () => tabs.map(tab));
    this.#build(".keys", scene.name + names(scene.explained), () => scene.explained.map((it) => this.#key(it)));
    this.#build(".legend", plan.products.length, () => this.#legend());
    const listing = ["late", "lists"].includes(settings.view);
    if (settings.view === "late") this.#build(".lateness", plan, () => lateOrders(this.gantt));
    if (settings.view === "lists") this.gantt.lists.show();

    const pressed = (selector, isPressed) => {
      for (const button of this.root.querySelectorAll(selector)) {
        button.ariaPressed = String(isPressed(button.value));
      }
    };
    const linked = (name) => scene.links.some((it) => it.style.name === name);
    pressed(".tabs button", (name) => name === settings.view);
    pressed(".keys button", (it) => (linked(it) ? !settings.hiddenLinks.has(it) : it === settings.picked));
    pressed(".legend button", (product) => Number(product) === settings.product);
    pressed(".fold", () => settings.folded);
    const shown = {
      ".lateness": settings.view === "late",
      ".lists": settings.view === "lists",
      ".unpick": settings.product !== null,
      ".tools": !listing,
      ".frame": !listing,
      ".keys": !listing,
      ".legend": ["machines", "people"].includes(settings.view),
      ".find": scene.of !== "cell",
      ".fold": scene.timed && plan.folds.length > 0,
    };
    for (const [selector, isShown] of Object.entries(shown)) this.#part(selector).hidden = !isShown;
    // The legend may be scrolled away from the order, or too short to have it.
    this.#part(".unpick span").textContent = plan.products[settings.product] ?? "";
    if (this.#part(".find").value !== settings.query) this.#part(".find").value = settings.query;
    this.#part(".found").textContent = found === undefined ? "" : `${formatNumber(found)} found`;
  }

  #part(selector) {
    return this.root.querySelector(selector);
  }

  /** Fills a part only when its content is new, so that a live chart does not take the focus. */
  #build(selector, content, children) {
    if (this.#built.get(selector) !== content) this.#part(selector).replaceChildren(...children());
    this.#built.set(selector, content);
  }

  #key(style) {
    const { gantt } = this;
    const { name: value, picks } = style;
    const isLink = gantt.scene.links.some((links) => links.style.name === value);
    const content = [swatch(style, isLink), style.key];
    const toggle = () => {
      const { hiddenLinks } = gantt.settings;
      if (!hiddenLinks.delete(value)) hiddenLinks.add(value);
      gantt.set({});
    };
    const pick = () => gantt.set({ picked: gantt.settings.picked === value ? null : value });
    if (isLink) return button(content, toggle, { value, title: "Show or hide these links" });
    return picks ? button(content, pick, { value, title: "Pick these operations out" }) : element("span", content);
  }

  /** It is one stop for the Tab key, and the arrow keys move within it. */
  #legend() {
    const { gantt } = this;
    const { products, colours } = gantt.plan;
    const buttons = products.slice(0, MOST_LEGEND_ENTRIES).map((name, product) => {
      const choose = () => gantt.set({ product: gantt.settings.product === product ? null : product });
      const onkeydown = ({ key }) => buttons[product + { ArrowLeft: -1, ArrowRight: 1 }[key]]?.focus();
      const entry = button(name, choose, { value: product, className: "key", tabIndex: product ? -1 : 0, onkeydown });
      return coloured(entry, colours[product]);
    });
    const more = products.length - buttons.length;
    return more ? [...buttons, element("span", `and ${formatNumber(more)} more: use Find`)] : buttons;
  }
}

/** A small picture of a style, for the key. */
function swatch({ name, fill, stroke, top, bottom, opacity, glyph }, isLink) {
  const drawn = (tag, attributes) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [attribute, value] of Object.entries(attributes)) made.setAttribute(attribute, value);
    return made;
  };
  const box = `M-8 ${16 * top - 8}h16v${Math.max(16 * (bottom - top), 2)}h-16z`;
  const link = "M0-4a1.5 1.5 0 1 1 .1 0V4a1.5 1.5 0 1 1-.1 0z";
  const picture = drawn("svg", { viewBox: "-9 -9 18 18", class: name, "aria-hidden": true });
  const paint = { fill: fill === "hatched" ? "none" : fill, stroke, opacity, "stroke-width": 1.5 };
  picture.append(drawn("path", { d: isLink ? link : glyph || box, ...paint }));
  return picture;
}
