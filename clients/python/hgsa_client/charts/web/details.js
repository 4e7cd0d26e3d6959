// The card that describes the operation under the pointer or the keyboard's cursor.

const MOST_NAMES = 6;

class Details {
  constructor(card) {
    this.card = card;
  }

  hide() {
    this.card.hidden = true;
    this.described = null;
  }

  /** Shows the card beside the point [x, y] of the window, `clearance` pixels above or below it. */
  show(plan, timescale, operation, [x, y], clearance) {
    const { card } = this;
    card.hidden = false;
    // Rewriting the same text would make a screen reader say it again.
    if (this.described?.plan !== plan || this.described.operation !== operation) {
      const list = element("dl");
      list.append(...definitions(this.#facts(plan, timescale, operation)));
      card.replaceChildren(element("strong", plan.operations[operation]), list);
      this.described = { plan, operation };
    }
    const { offsetWidth: width, offsetHeight: height } = card;
    const below = y + clearance + height < innerHeight;
    card.style.left = `${clamp(x + clearance / 2, 0, innerWidth - width - clearance)}px`;
    card.style.top = `${Math.max(0, below ? y + clearance : y - clearance - height)}px`;
  }

  #facts(plan, timescale, operation) {
    const names = (operations) => {
      const shown = operations.slice(0, MOST_NAMES).map((each) => plan.operations[each]);
      const more = operations.length - shown.length;
      return shown.join(", ") + (more ? ` and ${more} more` : "");
    };
    const linked = (side) =>
      plan.zero_waits.filter((link) => link[1 - side] === operation).map((link) => link[side]);
    const [start, end] = [plan.start[operation], plan.end[operation]];
    const step = plan.chain.indexOf(operation) + 1;
    return [
      ["Product", plan.products[plan.product_of[operation]]],
      ["Machine", plan.machines[plan.machine[operation]]],
      ["Start", timescale.time(start) + (plan.frozen.has(operation) ? " (fixed)" : "")],
      ["End", timescale.time(end)],
      ["Duration", timescale.duration(end - start)],
      ["Waits for", names(plan.predecessors[operation])],
      ["0-wait after", names(linked(0))],
      ["0-wait before", names(linked(1))],
      ["Critical chain", step ? `${step} of ${plan.chain.length}` : ""],
    ].filter(([, text]) => text);
  }
}
