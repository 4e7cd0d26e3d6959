// One solve in the dashboard: the shared view, with buttons to stop, download and close it.

const BEGAN_FORMAT = { weekday: "short", hour: "2-digit", minute: "2-digit", second: "2-digit" };

class Card extends View {
  #lost = false;

  constructor(id, own) {
    super();
    Object.assign(this, { id, own });
    this.part(".actions").append(byId("actions").content.cloneNode(true));
    this.part(".heading").append(Object.assign(element("span"), { className: "began" }));
    this.part(".close").hidden = !own;
    this.part(".stop").addEventListener("click", () => ask("POST", `solves/${id}/stop`));
    this.part(".close").addEventListener("click", () => this.#close());
    for (const button of this.root.querySelectorAll("[data-file]")) {
      button.hidden = button.dataset.file.startsWith("plan");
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
      stop.hidden = !this.own || changes.phase !== "running";
      if (hadFocus && stop.hidden) this.part(".downloads summary").focus();
    }
    if (changes.began) {
      const time = new Date(changes.began * 1000).toLocaleString([], BEGAN_FORMAT);
      this.part(".began").textContent = `Another caller started it ${time}`;
    }
    if (changes.notes?.length) {
      this.part(".notes").hidden = false;
      this.part(".notes summary").textContent = `Notes (${changes.notes.length})`;
      this.part(".notes ul").replaceChildren(...changes.notes.map((note) => element("li", note)));
    }
    if (changes.plan) {
      for (const button of this.root.querySelectorAll("[data-file]")) button.hidden = false;
    }
  }

  /** The dashboard no longer holds this solve. */
  lose() {
    this.#lost = true;
    this.part(".downloads").hidden = true;
    if (this.root.dataset.phase === "running") {
      this.update({ phase: "failed", status: "The connection was lost, which ended this solve." });
    }
  }

  async #close() {
    byId("choose").focus();
    if (this.#lost || (await ask("DELETE", `solves/${this.id}`))) this.root.remove();
  }

  async #download(file) {
    this.#shut(this.part(".downloads"));
    const response = await ask("GET", `solves/${this.id}/${file}`);
    if (!response) return;
    const stem = this.part(".title").textContent.replace(/\.\w{2,4}$/, "");
    saveFile(await response.blob(), `${stem.slice(0, 80)}-${file}`);
  }

  #shut(menu) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
}
