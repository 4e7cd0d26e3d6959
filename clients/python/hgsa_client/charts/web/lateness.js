// The list of late orders, each with its time split into parts.

const MOST_LATE = 200;

function lateOrders(gantt) {
  const { plan } = gantt;
  const late = plan.late.slice(0, MOST_LATE);
  if (!late.length) return [element("p", "No order is late.")];
  const longest = Math.max(1, ...late.map((product) => plan.orders[product].total));
  const entries = late.map((product) => lateOrder(gantt, plan.orders[product], longest));
  const more = plan.late.length - late.length;
  const rest = `For the other ${formatNumber(more)}, point at their rows in the view by order.`;
  return [element("p", plan.late_key, { className: "queues" }), ...entries, ...(more ? [element("p", rest)] : [])];
}

function lateOrder(gantt, order, longest) {
  const share = (ticks) => `${(100 * ticks) / longest}%`;
  const { product } = order;
  const title = "Pick this order out in the view by machine";
  const name = button(order.name, () => gantt.set({ view: "machines", product }), { className: "key", title });
  coloured(name, gantt.plan.colours[product]);
  const heading = [name, element("strong", `${order.late_by} late`), element("span", `Due ${order.due}`)];

  const [bar, parts] = [element("div", [], { className: "split" }), element("ul")];
  for (const [part, colour, ticks, text] of order.parts) {
    const piece = bar.appendChild(element("span", [], { title: `${part}: ${text}` }));
    coloured(piece, colour).style.width = share(ticks);
    parts.append(coloured(element("li", `${part} ${text}`, { className: "key" }), colour));
  }
  parts.append(element("li", `In all ${order.total_text}`));
  bar.appendChild(element("i", [], { title: "Due" })).style.left = share(order.allowed);

  const cause = element("p", order.cause, { className: "cause" });
  const queues = order.queues.filter((queue) => !order.cause.includes(queue));
  const also = queues.length && element("p", `It also waits ${queues.join("; ")}.`, { className: "queues" });
  return element("article", [element("header", heading), element("div", [cause, bar, parts, also])]);
}
