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
  return [element("p", plan.late_key, "queues"), ...entries, ...(more ? [element("p", rest)] : [])];
}

function lateOrder(gantt, order, longest) {
  const share = (ticks) => `${(100 * ticks) / longest}%`;
  const coloured = (made, colour) => (made.style.setProperty("--colour", colour), made);
  const { product } = order;
  const name = button(order.name, product, () => gantt.set({ view: "machines", product }));
  Object.assign(coloured(name, gantt.plan.colours[product]), {
    className: "key",
    title: "Pick this order out in the view by machine",
  });
  const heading = element("header");
  heading.append(name, element("strong", `${order.late_by} late`), element("span", `Due ${order.due}`));

  const [bar, parts] = [element("div", "", "split"), element("ul")];
  for (const [part, colour, ticks, text] of order.parts) {
    const piece = coloured(element("span"), colour);
    piece.style.width = share(ticks);
    piece.title = `${part}: ${text}`;
    bar.append(piece);
    parts.append(coloured(element("li", `${part} ${text}`, "key"), colour));
  }
  parts.append(element("li", `In all ${order.total_text}`));
  const due = Object.assign(element("i"), { title: "Due" });
  due.style.left = share(order.allowed);
  bar.append(due);

  const reasons = element("div");
  reasons.append(element("p", order.cause, "cause"), bar, parts);
  const queues = order.queues.filter((queue) => !order.cause.includes(queue));
  if (queues.length) reasons.append(element("p", `It also waits ${queues.join("; ")}.`, "queues"));
  const entry = element("article");
  entry.append(heading, reasons);
  return entry;
}
