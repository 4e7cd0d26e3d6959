// The form of a replan, a promise or a what-if. The tab keeps what is in it across a reload.

const TASKS = {
  replan: {
    purpose: "Say what has happened. All other work is taken to have gone as planned.",
    send: "Replan",
    busy: "Reading…",
    more: ["file", "progress", "freeze", "change_cost", "time_limit"],
  },
  promise: {
    purpose: "Find the earliest date for a new order. Asking changes nothing.",
    send: "Find the date",
    busy: "Finding the date…",
    more: ["freeze", "time_limit"],
  },
  "what-if": {
    purpose: "Try a change, such as overtime, and see which orders gain and lose.",
    send: "Compare",
    busy: "Comparing…",
    more: ["freeze", "change_cost", "time_limit"],
  },
};
const NOW = { name: "now", label: "Now", holds: "time", is_needed: true, hint: "No other work starts before this." };
const MORE = {
  file: { label: "A newer workbook", holds: "file", hint: "It is read with the same options." },
  progress: { label: "A table of progress", holds: "file", hint: "Such as today's export of the bookings." },
  freeze: { label: "Freeze", holds: "text", hint: "Keep machines and order for so long, as in 2 h." },
  change_cost: { label: "A change must gain", holds: "text", hint: "Such as 2 h. 0 plans freely." },
  time_limit: { label: "Seconds to search", holds: "number" },
};

class TaskForm {
  #isBusy = false;
  answers = []; // to the questions of earlier tries

  /** `done` takes the response that has brought a new card. */
  constructor(cardId, name, choices, done) {
    Object.assign(this, { cardId, name, choices, done, store: `${DRAFT_STORE}${cardId}:${name}` });
    this.draft = JSON.parse(tabStore.read(this.store) || "null") ?? this.#blank();
    this.root = byId("task").content.firstElementChild.cloneNode(true);
    this.root.ariaLabel = this.part(".send").textContent = TASKS[name].send;
    this.part(".purpose").textContent = TASKS[name].purpose;
    const field = (it) => buildField(it, this.draft.values, choices, it.name);
    this.part(".present").append(field(NOW));
    this.part(".more .fields").append(...TASKS[name].more.map((it) => field({ name: it, ...MORE[it] })));
    this.#offerKinds();
    this.#showEntries();
    this.#showEarlier();
    this.#showQuestions([]);
    this.root.addEventListener("input", ({ target }) => this.#changed(target));
    this.root.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#send();
    });
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  add(kind, values = firstValues(kind, this.draft, this.choices)) {
    const isAlike = (it) => it.kind === kind && it.values.order === values.order && it.values.step === values.step;
    let at = values.step ? this.draft.entries.findIndex(isAlike) : -1;
    if (at < 0) at = this.draft.entries.push({ kind, values }) - 1;
    this.#showEntries();
    this.part(".entries").children[at].querySelector("select, input").focus();
  }

  #blank() {
    const values = { now: this.choices.now };
    if (this.name === "replan") values.time_limit = startForm.elements.time_limit.value;
    const hasShifts = this.name === "what-if" && canBeEntered(pageData.kinds.overtime, this.choices);
    const kinds = this.name === "promise" ? ["order"] : hasShifts ? ["overtime"] : [];
    return { values, entries: kinds.map((kind) => ({ kind, values: {} })), takenBack: {} };
  }

  #changed(target) {
    tabStore.write(this.store, JSON.stringify(this.draft));
    this.part(".promise").hidden = true; // it was the answer to something else
    if (target?.type !== "file") return;
    this.answers = [];
    this.#showQuestions([]);
  }

  #offerKinds() {
    for (const [kind, layout] of Object.entries(pageData.kinds)) {
      if (this.name === "promise" || !layout.tasks.includes(this.name)) continue;
      if (canBeEntered(layout, this.choices)) this.part(".add").append(button(layout.title, () => this.add(kind)));
    }
    this.part(".add").hidden = this.name === "promise";
  }

  #showEntries() {
    const { entries } = this.draft;
    const built = entries.map((entry, number) => {
      if (this.name === "promise") return buildEntry(entry, pageData.kinds.asked, number, this.choices);
      return buildEntry(entry, pageData.kinds[entry.kind], number, this.choices, () => {
        entries.splice(number, 1);
        this.#showEntries();
        this.part(".add button").focus();
      });
    });
    this.part(".entries").replaceChildren(...built);
    this.#changed();
  }

  #showEarlier() {
    const { earlier } = this.choices;
    this.part(".earlier").hidden = this.name === "promise" || !earlier.length;
    this.part(".earlier summary").textContent = `Entered earlier (${earlier.length})`;
    this.part(".earlier div").replaceChildren(...earlier.map((it) => earlierEntry(it, this.draft.takenBack)));
  }

  #showQuestions(asked) {
    this.questions = asked.map(withBrowserZone);
    this.part(".questions").hidden = !asked.length;
    this.part(".questions h3").textContent = `First settle ${asked.length === 1 ? "this" : "these"}`;
    const part = (it, number) => questionPart(it, number, "Correct that, and try again.");
    this.part(".questions div").replaceChildren(...this.questions.map(part));
    if (asked.length) this.part(".questions h3").focus();
  }

  async #send() {
    if (this.#isBusy) return;
    const { settings, fault } = chosenSettings(this.questions);
    if (fault) return showFaults(this.root, { form: fault });
    const { values, entries, takenBack } = this.draft;
    const answers = [...this.answers, ...settings];
    const taken_back = Object.keys(takenBack).filter((it) => takenBack[it]).map(Number);
    const [file, progress] = ["file", "progress"].map((it) => this.root.elements[it]?.files[0]);
    const form = JSON.stringify({ ...values, entries, taken_back, answers });
    const asked = JSON.stringify(this.draft);
    showFaults(this.root, {});
    this.#setBusy(true);
    const parts = [...(progress ? [["progress", progress.name, progress]] : []), ["form", "", form]];
    const report = (sentence) => showFaults(this.root, { form: sentence });
    const response = await sendFiles(`solves/${this.cardId}/${this.name}`, {}, file, parts, report);
    const said = response?.headers.get("content-type").includes("json") && (await response.clone().json());
    this.#setBusy(false);
    if (!response) return;
    if (said.faults) return showFaults(this.root, said.faults);
    this.answers = answers;
    this.#showQuestions(said.questions ?? []);
    if (said.offers && asked === JSON.stringify(this.draft)) this.#showPromise(said, report);
    else if (response.ok && !said.offers) this.done(response);
  }

  /** The button is not disabled, which would take the focus from it. */
  #setBusy(isBusy) {
    this.#isBusy = isBusy;
    this.part(".send").ariaDisabled = String(isBusy);
    this.part(".send").textContent = TASKS[this.name][isBusy ? "busy" : "send"];
  }

  #showPromise({ sentences, offers }, report) {
    const take = (name) => async ({ detail }) => {
      if (detail > 1) return;
      const response = await ask("POST", `solves/${this.cardId}/offers/${name}`, null, 0, report);
      if (response) this.done(response);
    };
    const buttons = element("div", offers.map(([name, label]) => button(label, take(name))), { className: "buttons" });
    this.part(".promise").replaceChildren(...sentences.map((it) => element("p", it)), buttons);
    this.part(".promise").hidden = false;
    this.part(".promise").focus();
  }
}
