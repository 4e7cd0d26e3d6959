// Lists to hand out: the work of each machine or person, for one day or shift, and on paper.

const MOST_LINES_SHOWN = 1500; // paper gets them all

class Lists {
  static #printing = null; // the one whose button was pressed

  constructor(gantt, root) {
    Object.assign(this, { gantt, root });
    [this.who, this.when] = root.querySelectorAll("select");
    for (const choice of [this.who, this.when]) choice.addEventListener("change", () => this.#fill());
    root.querySelector(".print").addEventListener("click", () => ((Lists.#printing = this), print()));
    root.lists = this;
  }

  /** The browser's own Print command takes a list too, if one is in view. */
  static toPaper() {
    const lists = Lists.#printing ?? document.querySelector(".lists:not([hidden])")?.lists;
    if (!lists) return;
    const paper = element("div", lists.#sheets(Infinity), { className: "paper sheets" });
    // A table's head is printed on each of its pages, so a long list keeps its name.
    for (const { tHead, previousElementSibling: heading } of paper.querySelectorAll("table")) {
      const colSpan = tHead.rows[0].cells.length;
      Object.assign(tHead.insertRow(0).insertCell(), { colSpan }).append(heading);
    }
    document.body.append(paper);
  }

  static fromPaper() {
    Lists.#printing = null;
    document.querySelector("body > .paper")?.remove();
  }

  /** What was chosen stays chosen, while a later plan still has it. */
  show() {
    const { plan, timescale } = this.gantt;
    if (this.plan === plan) return;
    this.plan = plan;
    const offer = (choice, options) => {
      const chosen = choice.value;
      choice.replaceChildren(...options.map(([text, value]) => new Option(text, value, false, value === chosen)));
    };
    const scenes = plan.scenes.filter(({ name }) => ["machines", "people"].includes(name));
    const all = ({ name, title }) => [name === "machines" ? "Every machine" : title.replace("By", "Every"), name];
    offer(this.who, [...scenes.map(all), ...scenes.flatMap((it) => it.rows.map((row) => [row.name, `${it.name} ${row.name}`]))]);
    const named = ([start, , day, shift]) => `${timescale.time(start).split(" ")[0]} ${day}${shift && `, ${shift}`}`;
    this.periods = new Map(plan.periods.map((period) => [named(period), period]));
    offer(this.when, [...this.periods.keys(), "Whole plan"].map((text) => [text, text]));
    this.when.hidden = !this.periods.size;
    this.#fill();
  }

  #fill() {
    this.root.querySelector(".sheets").replaceChildren(...this.#sheets(MOST_LINES_SHOWN));
  }

  #sheets(most) {
    const { gantt } = this;
    const [, view, name] = this.who.value.match(/^(\w+)(?: (.*))?$/s);
    const scene = gantt.sceneNamed(view);
    const period = this.periods.get(this.when.value) ?? [-Infinity, Infinity];
    const title = gantt.root.closest(".view").querySelector(".title").textContent;
    const sheets = [];
    for (const [row, entries] of listedWork(gantt, scene, period).entries()) {
      if (!entries.length || (name !== undefined && scene.rows[row].name !== name)) continue;
      const lines = listLines(gantt, scene, entries, period[2]);
      if (most > 0) sheets.push(sheet(scene.rows[row].name, `${this.when.value} · ${title}`, lines.slice(0, most)));
      most -= lines.length;
    }
    if (most < 0) sheets.push(element("p", `Print has ${formatNumber(-most)} more lines. To see them here, choose fewer.`));
    return sheets.length ? sheets : [element("p", "There is no work then.")];
  }
}

/** A column that would be empty is left out. */
function sheet(name, about, lines) {
  const columns = LIST_COLUMNS.filter((column) => lines.some((line) => line[column]));
  const rows = lines.map((line) => {
    const row = element("tr", [], { className: line.kind ?? "" });
    for (const column of columns) row.appendChild(element("td", line[column])).dataset.column = column;
    return row;
  });
  const head = element("thead", element("tr", columns.map((column) => element("th", column))));
  const heading = element("header", [element("h3", name), element("span", about)]);
  return element("section", [heading, element("table", [head, element("tbody", rows)])]);
}

addEventListener("beforeprint", Lists.toPaper);
addEventListener("afterprint", Lists.fromPaper);
