// The pointer, the keyboard and the toolbar of a Gantt chart.

const ZOOM_STEP = 2;

function bindPointer(gantt, canvas) {
  let dragged = null; // the pointer's last place, while a button is down
  canvas.addEventListener("pointerdown", (event) => {
    dragged = event;
    canvas.setPointerCapture(event.pointerId);
    gantt.pointAt(event.offsetX, event.offsetY);
  });
  canvas.addEventListener("lostpointercapture", () => (dragged = null));
  canvas.addEventListener("pointermove", (event) => {
    if (!dragged) return gantt.pointAt(event.offsetX, event.offsetY);
    gantt.pan(dragged.clientX - event.clientX, dragged.clientY - event.clientY);
    dragged = event;
  });
  canvas.addEventListener("pointerleave", (event) => {
    if (event.pointerType !== "touch") gantt.select(null);
  });
  canvas.addEventListener("dblclick", (event) => gantt.zoom(4, event.offsetX, event.offsetY));
  const onWheel = (event) => {
    if (event.ctrlKey || event.metaKey) {
      gantt.zoom(Math.exp(-clamp(event.deltaY, -50, 50) / 120), event.offsetX, event.offsetY);
    } else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      gantt.pan(event.deltaX || event.deltaY, 0);
    } else {
      return; // the browser scrolls the rows
    }
    event.preventDefault();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
}

function bindKeys(gantt, rows) {
  const move = (next) => () => {
    const { plan, current } = gantt;
    gantt.select(current === null ? plan.rows.find((row) => row.length)[0] : next(plan, current));
  };
  const alongChain = (step) => () => {
    const { chain } = gantt.plan;
    const place = chain.indexOf(gantt.current);
    gantt.select(chain[place < 0 ? 0 : clamp(place + step, 0, chain.length - 1)]);
  };
  const actions = {
    ArrowRight: move((plan, current) => plan.along(current, 1)),
    ArrowLeft: move((plan, current) => plan.along(current, -1)),
    ArrowDown: move((plan, current) => plan.across(current, 1)),
    ArrowUp: move((plan, current) => plan.across(current, -1)),
    Home: move((plan, current) => plan.along(current, -Infinity)),
    End: move((plan, current) => plan.along(current, Infinity)),
    n: alongChain(1),
    p: alongChain(-1),
    "+": () => gantt.zoom(ZOOM_STEP),
    "=": () => gantt.zoom(ZOOM_STEP),
    "-": () => gantt.zoom(1 / ZOOM_STEP),
    0: () => gantt.zoom(0),
    Escape: () => gantt.select(null),
  };
  rows.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !(event.key in actions)) return;
    event.preventDefault();
    actions[event.key]();
  });
  rows.addEventListener("blur", () => gantt.select(null));
}

function bindToolbar(gantt, toolbar) {
  const on = (selector, type, listener) =>
    toolbar.querySelector(selector).addEventListener(type, listener);
  const toggle = (selector, setting) =>
    on(selector, "click", ({ currentTarget: button }) => {
      const pressed = button.ariaPressed !== "true";
      button.ariaPressed = String(pressed);
      gantt.set({ [setting]: pressed });
    });
  toggle(".chain", "chainOnly");
  toggle(".link", "showLinks");
  on(".zoom-in", "click", () => gantt.zoom(ZOOM_STEP));
  on(".zoom-out", "click", () => gantt.zoom(1 / ZOOM_STEP));
  on(".zoom-fit", "click", () => gantt.zoom(0));
  on(".find", "input", (event) => gantt.find(event.target.value));
  on(".find", "keydown", (event) => event.key === "Enter" && gantt.selectNextFound());
  on(".find", "blur", () => gantt.select(null));
}

const MOST_LEGEND_ENTRIES = 500;

/** Fills the legend. It is one stop for the Tab key, and the arrow keys move within it. */
function buildLegend(gantt, legend, { products, colours }) {
  const buttons = products.slice(0, MOST_LEGEND_ENTRIES).map((name, product) => {
    const button = element("button", name, "key");
    button.style.setProperty("--colour", colours[product]);
    button.tabIndex = product ? -1 : 0;
    button.ariaPressed = "false";
    button.addEventListener("click", () => {
      const chosen = button.ariaPressed === "true" ? null : product;
      buttons.forEach((each, index) => (each.ariaPressed = String(index === chosen)));
      gantt.set({ product: chosen });
    });
    button.addEventListener("keydown", (event) => {
      buttons[product + { ArrowLeft: -1, ArrowRight: 1 }[event.key]]?.focus();
    });
    return button;
  });
  legend.replaceChildren(...buttons);
  const more = products.length - buttons.length;
  if (more) legend.append(element("span", `and ${formatNumber(more)} more: use Find`));
}
