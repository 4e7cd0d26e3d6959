// One solve in the dashboard: the shared view, with buttons to stop it, save it and plan on.

const BEGAN_FORMAT = { weekday: "short", hour: "2-digit", minute: "2-digit", second: "2-digit" };
const LEAVING_MILLISECONDS = 600; // longer than a double click
const IN_FULL = ["Entered", "Answer"];

class Card extends View {
  #lost = false;
  #canPlan = false;

  constructor(id, own) {
    super();
    Object.assign(this, { id, own });
    this.part(".actions").append(byId("actions").content.cloneNode(true));
    this.part("header").after(byId("planning").content.cloneNode(true));
    this.part(".cautions").after(this.part(".account"));
    this.planning = new Planning(this);
    this.part(".heading").append(element("span", [], { className: "began" }));
    this.part(".stop").hidden = this.part(".close").hidden = !own;
    this.part(".stop").addEventListener("click", () => ask("POST", `solves/${id}/stop`));
    // The second half of a double click was meant for whatever stood here before.
    this.part(".close").addEventListener("click", ({ detail }) => detail > 1 || this.#close());
    for (const button of this.root.querySelectorAll("[data-file]")) {
      button.hidden = button.dataset.file !== "trees.svg";
      button.addEventListener("click", () => this.#download(button.dataset.file));
    }
    for (const menu of this.root.querySelectorAll(".menu")) {
      menu.addEventListener("keydown", (event) => event.key === "Escape" && this.#shut(menu));
      menu.addEventListener("focusout", ({ relatedTarget }) => {
        if (!menu.contains(relatedTarget)) menu.open = false;
      });
    }
  }

  update(changes) {
    super.update(changes);
    if (changes.phase) {
      this.root.dataset.phase = changes.phase;
      const stop = this.part(".stop");
      const hadFocus = document.activeElement === stop;
      stop.disabled = changes.phase !== "running";
      if (hadFocus && stop.disabled) this.part(".downloads summary").focus();
    }
    if (changes.began) {
      const time = new Date(changes.began * 1000).toLocaleString([], BEGAN_FORMAT);
      this.part(".began").textContent = `Another caller started it ${time}`;
    }
    if (changes.remark) this.part(".began").textContent = changes.remark;
    if (changes.stored) {
      Object.assign(this, { handle: changes.stored.handle, ticketId: changes.stored.id });
      this.part(".stop").hidden = !this.ticketId;
      const whose = this.ticketId ? "Kept by the server, even if you close it" : "Another caller's";
      this.part(".began").textContent = whose;
    }
    if (changes.notes?.length) {
      this.part(".notes").hidden = false;
      this.part(".notes summary").textContent = `Notes (${changes.notes.length})`;
      this.part(".notes ul").replaceChildren(...changes.notes.map((note) => element("li", note)));
    }
    if (changes.plan) {
      for (const button of this.root.querySelectorAll("[data-file^=plan]")) button.hidden = false;
    }
    if (changes.canPlan) [this.#canPlan, this.follows] = [true, changes.follows];
    if (changes.hasEntries) this.part('[data-file="problem.json"]').hidden = false;
    if (changes.account) this.#showAccount(changes.account);
    this.planning.root.hidden = !this.#canPlan || !this.gantt.plan || this.root.dataset.phase === "running";
  }

  /** A solve that is back in the queue sends nothing, so only the list can tell. */
  showWaiting() {
    if (this.root.dataset.phase === "running") this.update({ status: pageData.waiting });
  }

  /** The dashboard no longer holds this solve. */
  lose() {
    [this.#lost, this.#canPlan, this.planning.root.hidden] = [true, false, true];
    this.part(".downloads").hidden = true;
    if (this.root.dataset.phase === "running") {
      this.update({ phase: "failed", status: "The connection was lost, which ended this solve." });
    }
  }

  /** It keeps its place for a moment, so that no other card's Close slides under the pointer. */
  leave() {
    this.root.inert = true;
    setTimeout(() => this.root.remove(), LEAVING_MILLISECONDS);
  }

  /** How its plan came about: what was entered, and what the replan or the what-if made of it. */
  #showAccount(lines) {
    const rows = lines.flatMap(([label, text, details]) => {
      const said = foldedLines([text, details, 0], IN_FULL.includes(label) ? Infinity : undefined);
      return [element("dt", label), element("dd", said, { className: label === "Answer" ? "answered" : "" })];
    });
    this.part(".account dl").replaceChildren(...rows);
    this.part(".account").hidden = false;
  }

  async #close() {
    (this.handle ? byId("stored-summary") : byId("choose")).focus({ preventScroll: true });
    if (this.#lost) return this.leave();
    this.root.inert = true;
    if (!(await ask("DELETE", `solves/${this.id}`))) this.root.inert = false;
  }

  async #download(file) {
    this.#shut(this.part(".downloads"));
    const response = await ask("GET", `solves/${this.id}/${file}`);
    if (!response) return;
    const stem = this.part(".title").textContent.replace(/\.\w{2,4}$/, "").replace(/ ·|:/g, "");
    saveFile(await response.blob(), `${stem.slice(0, 80)}-${file}`);
  }

  #shut(menu) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
}
