// One field of a card's form, as kinds.py describes it, with room for its fault.

const NO_CHOICE = { crews: "Everyone", machines: "As planned" };
let fieldCount = 0;

function fillChoices(select, groups, none = "Choose…") {
  select.replaceChildren(new Option(none, ""));
  for (const [label, choices] of groups) {
    const parent = label ? select.appendChild(element("optgroup", [], { label })) : select;
    for (const [value, text] of choices) parent.append(new Option(text, value));
  }
  return select;
}

function controlFor(holds, choices) {
  if (holds === "lines") return element("textarea", [], { spellcheck: false });
  const groups = holds === "steps" ? [] : choices.lists[holds];
  if (groups) return fillChoices(element("select"), groups, NO_CHOICE[holds]);
  const input = element("input");
  if (holds === "file") input.type = "file";
  if (holds === "number") input.inputMode = "decimal";
  if (holds === "time" && choices.isDated) Object.assign(input, { type: "datetime-local", max: "9999-12-31T23:59" });
  else if (holds === "time") input.placeholder = "since the plan's start";
  return input;
}

/** What is typed goes into `values`. The dashboard's faults name the field by its `place`. */
function buildField({ name, label, holds, is_needed, hint }, values, choices, place) {
  const [control, id] = [controlFor(holds, choices), `field-${fieldCount++}`];
  Object.assign(control, { id, name, required: Boolean(is_needed) });
  control.setAttribute("aria-describedby", `${id}-fault ${id}-hint`);
  if (holds !== "file") {
    control.value = values[name] ?? "";
    // Half a date reads as none, and must not pass for a field that was left empty.
    const take = () => (values[name] = control.validity.badInput ? "?" : control.value);
    for (const event of ["input", "keyup", "blur"]) control.addEventListener(event, take);
  }
  const fault = Object.assign(faultAt(place), { id: `${id}-fault` });
  const help = element("p", hint, { className: "hint", id: `${id}-hint`, hidden: !hint });
  return element("div", [element("label", label, { htmlFor: id }), control, fault, help], { className: "field" });
}

function faultAt(place) {
  const fault = element("p", [], { className: "fault", hidden: true });
  fault.dataset.place = place;
  return fault;
}

/** Shows each fault at its place, or else at the nearest that holds it, and goes to the first. */
function showFaults(form, faults) {
  const places = new Map([...form.querySelectorAll("[data-place]")].map((it) => [it.dataset.place, it]));
  const controlOf = (fault) => fault.parentElement.querySelector("input, select, textarea");
  for (const fault of places.values()) Object.assign(fault, { textContent: "", hidden: true });
  for (const control of form.querySelectorAll("[aria-invalid]")) control.ariaInvalid = null;
  for (const [place, message] of Object.entries(faults)) {
    const near = [place, place.split(".").slice(0, 2).join("."), "form"].map((it) => places.get(it));
    const fault = near.find((it) => it && !it.parentElement.hidden);
    Object.assign(fault, { textContent: `${fault.textContent}\n${message}`.trim(), hidden: false });
    if (fault.matches(".field > *")) controlOf(fault).ariaInvalid = "true";
    const folded = fault.closest("details");
    if (folded) folded.open = true;
  }
  const first = form.querySelector(".fault:not([hidden])");
  if (first) controlOf(first).focus();
}
