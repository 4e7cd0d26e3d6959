// The buttons of a finished plan that lead to the next one, each of which opens its form.

const DRAFT_STORE = "hgsa-draft:";

class Planning {
  #tasks = new Map();
  #choices = null;

  constructor(card) {
    this.card = card;
    this.root = card.part(".planning");
    for (const button of this.#buttons()) {
      button.addEventListener("click", async () => {
        if (button.ariaExpanded === "true") return this.#show(null);
        (await this.#open(button.dataset.task))?.part("[name=now]").focus();
      });
    }
    card.gantt.actions = (step) => {
      if (this.root.hidden) return [];
      const values = { order: step.product_id, step: step.operation_id };
      const enter = (kind) => async () => (await this.#open("replan"))?.add(kind, { ...values });
      return [...(step.is_open ? [["Pin here", enter("pin")]] : []), ["Enter progress", enter("progress")]];
    };
  }

  #buttons() {
    return this.root.querySelectorAll("[data-task]");
  }

  async #open(name) {
    this.#choices ??= ask("GET", `solves/${this.card.id}/choices`).then((it) => it?.json());
    const choices = await this.#choices;
    if (!choices) return (this.#choices = null);
    if (!this.#tasks.has(name)) this.#build(name, { ...choices, steps: new Map(choices.steps) });
    const task = this.#tasks.get(name);
    const later = [...cards.values()].findLast(({ follows }) => follows === this.card.id);
    const notice = `“${later?.part(".title").textContent}” has followed this plan. Go on from there, to keep what was entered.`;
    Object.assign(task.part(".overtaken"), { textContent: notice, hidden: !later });
    this.#show(name);
    return task;
  }

  #build(name, choices) {
    const shut = () => {
      this.#show(null);
      this.root.querySelector(`[data-task="${name}"]`).focus();
    };
    const task = new TaskForm(this.card.id, name, choices, (response) => {
      shut();
      goToCard(response);
    });
    task.part(".shut").addEventListener("click", shut);
    task.root.addEventListener("keydown", ({ key }) => key === "Escape" && shut());
    this.#tasks.set(name, task);
    this.root.append(task.root);
  }

  #show(shown) {
    for (const [name, task] of this.#tasks) task.root.hidden = name !== shown;
    for (const button of this.#buttons()) button.ariaExpanded = String(button.dataset.task === shown);
  }
}

let awaitedCard = ""; // the event that brings a card may come after the answer that names it

async function goToCard(response) {
  const opened = response.status === QUEUED_STATUS ? await receiveTicket(response) : response;
  awaitedCard = (await opened?.text()) ?? "";
  focusAwaitedCard();
}

function focusAwaitedCard() {
  const card = cards.get(awaitedCard);
  if (!card) return;
  awaitedCard = "";
  Object.assign(card.part(".title"), { tabIndex: -1 }).focus({ preventScroll: true });
  card.root.scrollIntoView({ block: "start" });
}
