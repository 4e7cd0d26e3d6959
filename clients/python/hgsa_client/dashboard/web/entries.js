// One entry of a card's form, such as a breakdown or a rush order.

/** With no `remove`, it is the form's only one. */
function buildEntry({ values }, layout, number, choices, remove) {
  const { title, hint } = layout;
  const built = layout.fields.map((it) => buildField(it, values, choices, `entries.${number}.${it.name}`));
  const parts = [
    element("header", [element("h3", title), remove && button("Remove", remove, { ariaLabel: `Remove: ${title}` })]),
    element("div", built, { className: "fields" }),
    faultAt(`entries.${number}`),
    hint && element("p", hint, { className: "hint" }),
  ];
  const root = element("div", parts, { className: "entry", role: "group", ariaLabel: title });

  const step = root.querySelector("[name=step]");
  const offerSteps = () => {
    fillChoices(step, [["", choices.steps.get(values.order) ?? []]]);
    step.value = values.step ?? "";
    if (step.selectedIndex < 0) step.value = values.step = "";
  };
  const askWhatMatters = () => {
    layout.fields.forEach(({ when }, at) => {
      built[at].hidden = Boolean(when) && !when[1].some((it) => values[when[0]]?.startsWith(it));
    });
  };
  root.addEventListener("input", ({ target }) => {
    if (step && target.name === "order") offerSteps();
    askWhatMatters();
  });
  if (step) offerSteps();
  askWhatMatters();
  return root;
}

/** What a new entry most likely holds. */
function firstValues(kind, draft, choices) {
  const last = draft.entries.findLast((it) => it.kind === kind)?.values;
  if (kind === "stop") return { start: draft.values.now };
  if (kind === "overtime" && last) return { start: last.start, end: last.end };
  return kind === "order" ? { weight: choices.weight } : {};
}

/** The page offers no entry that has nothing to choose from, or no shifts to add to. */
function canBeEntered({ fields }, choices) {
  return fields.every(({ holds }) => choices.lists[holds]?.length !== 0);
}

function earlierEntry([number, words], takenBack) {
  const oninput = () => (takenBack[number] = !box.checked);
  const box = element("input", [], { type: "checkbox", checked: !takenBack[number], oninput });
  return element("div", [element("label", [box, element("span", words)]), faultAt(`earlier.${number}`)]);
}
