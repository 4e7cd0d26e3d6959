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

  /** Takes any of: title, size, status, figures, cautions, curve, plan and timescale. */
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
    if (changes.cautions) {
      this.part(".cautions").hidden = !state.cautions.length;
      this.part(".cautions").replaceChildren(...state.cautions.map((it) => element("div", foldedLines(it))));
    }
    if (changes.curve?.length) {
      const objective = state.figures[0][0].toLowerCase();
      this.part(".curve").hidden = false;
      this.part(".curve canvas").ariaLabel = `Best and mean ${objective} against the lower bound`;
      this.curve.show(state.curve, new Timescale(state.timescale));
    }
    if (changes.plan) {
      const verdict = this.part(".verdict");
      const textContent = state.plan.verdict.replace(". ", ".\n"); // it breaks beside the curve
      Object.assign(verdict, { textContent, hidden: !textContent });
      verdict.classList.toggle("late", state.plan.late.length > 0);
      this.gantt.show(state.plan, new Timescale(state.timescale));
    }
  }
}
