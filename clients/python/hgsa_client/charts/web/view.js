// One solve on the page: its figures, its curve and its Gantt chart.

const pageData = JSON.parse(document.getElementById("data").textContent);

class View {
  #state = {};

  constructor() {
    this.root = document.getElementById("view").content.firstElementChild.cloneNode(true);
    this.curve = new Curve(this.part(".curve canvas"));
    this.gantt = new Gantt(this.part(".gantt"));
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  /** Takes any of: title, size, status, figures, curve, shop, plan and timescale. */
  update(changes) {
    const state = Object.assign(this.#state, changes);
    for (const name of ["title", "size", "status"]) {
      const part = this.part(`.${name}`);
      if (name in changes && part.textContent !== state[name]) part.textContent = state[name];
    }
    this.root.ariaLabel = state.title;
    if (changes.figures) {
      this.part(".summary").hidden = false;
      this.part(".figures").replaceChildren(...definitions(state.figures));
    }
    if (changes.curve?.length) {
      this.part(".curve").hidden = false;
      this.curve.show(state.curve, new Timescale(state.timescale));
    }
    if (changes.plan) this.gantt.show(state.shop, state.plan, new Timescale(state.timescale));
  }
}
