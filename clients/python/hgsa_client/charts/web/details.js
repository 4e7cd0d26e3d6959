// The card that describes whatever is under the pointer or the keyboard's cursor.

const MOST_NAMES = 6;

class Details {
  /** `follow` puts it beside its mark again. */
  constructor(card, follow) {
    Object.assign(this, { card, follow });
  }

  hide() {
    this.card.hidden = true;
    this.described = null;
    removeEventListener("scroll", this.follow);
  }

  /** Shows the card beside the point [x, y] of the window, `clearance` pixels above or below it. */
  show(gantt, [x, y], clearance) {
    const { card } = this;
    const { scene, current, isHeld } = gantt;
    card.hidden = false;
    addEventListener("scroll", this.follow);
    // Rewriting the same text would make a screen reader say it again.
    if (this.described?.scene !== scene || this.described.current !== current || this.described.isHeld !== isHeld) {
      const describe = { operation: operationFacts, stint: stintFacts, product: orderFacts, cell: loadFacts }[scene.of];
      const [title, facts] = describe(gantt, current);
      const list = element("dl", definitions(facts.filter(([, text]) => text)));
      card.replaceChildren(element("strong", title), list, ...offered(gantt));
      card.classList.toggle("held", isHeld);
      this.described = { scene, current, isHeld };
    }
    const { offsetWidth: width, offsetHeight: height } = card;
    const below = y + clearance + height < innerHeight;
    card.style.left = `${clamp(x + clearance / 2, 4, document.documentElement.clientWidth - width - 4)}px`;
    card.style.top = `${Math.max(0, below ? y + clearance : y - clearance - height)}px`;
  }
}

/** The buttons of a page that embeds the chart, or else a hint that there are some. */
function offered(gantt) {
  const actions = gantt.actionsOnCurrent();
  if (!actions.length) return [];
  if (!gantt.isHeld) return [element("p", `Click, or press Enter, for: ${actions.map(([text]) => text).join(", ")}`)];
  return [element("p", actions.map(([text, act]) => button(text, () => (gantt.select(null), act()))))];
}

/** How far it has got, if it has begun. */
function progressOf(gantt, operation) {
  const { now } = gantt.plan;
  const spans = (layer) => gantt.sceneNamed("machines").spansOf(layer, operation);
  const isNow = (layer) => spans(layer).some(([start, end]) => now !== null && start <= now && now < end);
  if (!spans("running").length) return ["finished", "stopped"].find((layer) => spans(layer).length) ?? "";
  return isNow("pauses") ? "paused" : isNow("interruptions") ? "running through downtime" : "running";
}

function passesOn({ batches }, operation) {
  return batches[operation] && `in ${batches[operation]} batches`;
}

function names(texts) {
  const more = texts.length - MOST_NAMES;
  return texts.slice(0, MOST_NAMES).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

function operationFacts(gantt, operation) {
  const { plan, timescale } = gantt;
  const scene = gantt.sceneNamed("machines");
  const named = (other) => {
    const product = plan.product_of[other];
    return (product === plan.product_of[operation] ? "" : `${plan.products[product]} / `) + plan.operations[other];
  };
  const moment = (tick) => (tick === undefined ? "" : timescale.time(tick));
  const awaited = ([before, , least, most]) => {
    const limits = [
      least ? `at least ${timescale.duration(least)}` : "",
      most === null ? "" : `at most ${timescale.duration(most)}`,
    ].filter(Boolean);
    const batches = plan.product_of[before] === plan.product_of[operation] && plan.batches[before];
    return named(before) + (batches ? ` in ${batches} batches` : "") + (limits.length ? ` (then ${limits.join(", ")})` : "");
  };
  const into = plan.links.filter(([, after]) => after === operation);
  const zeroWaits = plan.links.filter((link) => link[3] === 0);
  const linked = (side) =>
    zeroWaits.filter((it) => it[1 - side] === operation).map((it) => plan.operations[it[side]]);
  const ticksIn = (layer) => scene.ticksIn(layer, operation);
  const length = (ticks) => (ticks ? timescale.duration(ticks) : "");
  const states = [progressOf(gantt, operation), ...["changed", "new"].filter((layer) => ticksIn(layer) !== null)];
  const load = gantt.loadOf(operation);
  const [start, end] = [plan.start[operation], plan.end[operation]];
  const order = plan.orders[plan.product_of[operation]];
  const step = plan.chain.indexOf(operation) + 1;
  const facts = [
    ["Order", order.name],
    ["Item", plan.items[order.product]],
    ["Quantity", plan.quantities[order.product]],
    ["Machine", plan.machines[plan.machine[operation]]],
    ["Load", load?.content],
    ["Its size", load?.steps.length > 1 && formatNumber(plan.sizes[operation])],
    ["Loaded with", load && names(load.steps.filter((it) => it !== operation).map(named))],
    ["People", plan.people[operation]],
    ["Tools", plan.tools[operation]],
    ["State", states.filter(Boolean).join(", ")],
    ["Was", plan.was[operation]],
    ["Family", plan.families[operation]],
    ["Changeover", length(scene.ticksIn("changeovers", load?.steps[0] ?? operation))],
    ["Material", moment(plan.material[operation])],
    ["Appointment", moment(plan.appointments[operation])],
    ["Start", timescale.time(start) + (ticksIn("fixed") === null || operation in plan.appointments ? "" : " (fixed)")],
    ["End", timescale.time(end)],
    ["Duration", timescale.duration(end - start - ticksIn("pauses"))],
    ["Of which setup", length(plan.setups[operation])],
    ["Paused", length(ticksIn("pauses"))],
    ["Passes on", passesOn(plan, operation)],
    ["Waits for", names(into.filter((link) => link[3] !== 0).map(awaited))],
    ["Feeds", names(plan.order_links.filter(([before]) => before === operation).map((it) => named(it[1])))],
    ["0-wait after", names(linked(0))],
    ["0-wait before", names(linked(1))],
    ["Critical chain", step ? `${step} of ${plan.chain.length}` : ""],
    ["Order due", order.due + (order.late_by && ` (${order.late_by} late)`)],
  ];
  return [plan.operations[operation], facts];
}

/** Those of the operation, led by this person's share of it where that is not the whole. */
function stintFacts(gantt, stint) {
  const { plan, scene, timescale } = gantt;
  const operation = plan.stints[stint];
  const [title, facts] = operationFacts(gantt, operation);
  const { start, end } = scene.place(stint);
  const isWhole = start === plan.start[operation] && end === plan.end[operation];
  const share = `${scene.rowOf(stint).name}: ${timescale.time(start)} to ${timescale.time(end)}`;
  return [title, [["This share", isWhole ? "" : share], ...facts]];
}

function orderFacts({ plan }, product) {
  const order = plan.orders[product];
  const linked = (side) => {
    const links = plan.order_links.filter((link) => plan.product_of[link[1 - side]] === product);
    return names([...new Set(links.map((link) => plan.products[plan.product_of[link[side]]]))]);
  };
  const facts = [
    ["Item", plan.items[product]],
    ["Quantity", plan.quantities[product]],
    ["Due", order.due],
    ["Complete", order.complete],
    ["Late by", order.late_by],
    ["Waits for", linked(0)],
    ["Feeds", linked(1)],
    ["Why", order.cause],
    ["Alone in the shop", order.alone],
    ...order.parts.map(([name, , , text]) => [name, text]),
    ["In all", order.total_text],
  ];
  return [order.name, facts];
}

function loadFacts({ plan, scene, timescale }, cell) {
  const { lane, start, end } = scene.place(cell);
  const [busy, available] = plan.cells[cell];
  const facts = [
    ["From", timescale.time(start)],
    ["To", timescale.time(end)],
    [lane < plan.machines.length ? "Work and changeovers" : "Work", timescale.duration(busy)],
    ["Available", timescale.duration(available)],
  ];
  return [scene.rows[lane].name, facts];
}
