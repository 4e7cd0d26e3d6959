// The fields under "Table options". They hold all that is said about a file, answers too.

const optionField = (name) => byId("options").querySelector(`[data-option="${name}"]`);
const optionNamed = (name) => pageData.options.find((option) => option.name === name);

function buildOption({ name, kind, label, flag, choices, hint, everyday }) {
  const field = element({ lines: "textarea", choice: "select" }[kind] ?? "input");
  field.dataset.option = name;
  if (kind === "file") Object.assign(field, { type: "file", multiple: name === "downtime" });
  else Object.assign(field, { name, placeholder: hint, spellcheck: false });
  if (kind === "switch") field.type = "checkbox";
  if (choices) field.append(new Option("default", ""), ...choices.map((each) => new Option(each)));
  const caption = element("span", [`${label} `, element("code", flag)]);
  return element("label", [caption, field], { className: everyday ? kind : `${kind} rare` });
}

/** What an option holds, as a list: its lines, its one value, or the keys of its files. */
function valuesOf(name) {
  const field = optionField(name);
  if (field.type === "file") return [...field.files].map(fileKey);
  if (field.type === "checkbox") return field.checked ? [""] : [];
  return field.value.split("\n").map((line) => line.trim()).filter(Boolean);
}

function setValues(name, values) {
  const field = optionField(name);
  if (field.type === "file") setFiles(field, values);
  else if (field.type === "checkbox") field.checked = values.length > 0;
  else field.value = values.join("\n");
  field.closest("label").classList.toggle("shown", values.length > 0);
}

/** The values of each option that is set. */
function setOptions() {
  const all = pageData.options.map(({ name }) => [name, valuesOf(name)]);
  return Object.fromEntries(all.filter(([, values]) => values.length));
}

/** Adds a line of a field to an option. It replaces whatever it contradicts. */
function addValue(name, line) {
  const fieldOf = (pair) => pair.replace(/^"/, "").split("=")[0].trim();
  const stays = (old) => (name === "columns" ? fieldOf(old) !== fieldOf(line) : old !== line);
  const holdsSeveral = optionNamed(name).kind === "lines" || optionField(name).multiple;
  setValues(name, [...(holdsSeveral ? valuesOf(name).filter(stays) : []), line]);
}

/** Takes a value exactly, quoted if need be as fields.py reads it. A switch has none. */
function addSetting(name, value) {
  const isPlain = /^[^\s"]([^\n\r]*\S)?$/.test(value);
  addValue(name, isPlain ? value : JSON.stringify(value));
}

/** Brings into view the options whose flags a message names. */
function showOptionsIn(message) {
  const flags = message.match(/--[a-z-]+/g) ?? [];
  const named = pageData.options.filter(({ flag }) => flags.includes(flag));
  for (const { name } of named) optionField(name).closest("label").classList.add("shown");
  expand("options", named.length > 0);
}

/** They must show even while they are folded away. */
function countOptions() {
  const names = Object.keys(setOptions());
  for (const name of names) optionField(name).closest("label").classList.add("shown");
  byId("show-options").textContent = `Table options${names.length ? ` (${names.length} set)` : ""}`;
}

function bindOptions() {
  byId("options").prepend(...pageData.options.map(buildOption));
  onClick("show-options", () => expand("options", byId("options").hidden));
  onClick("all-options", ({ target }) => {
    target.ariaExpanded = String(byId("options").classList.toggle("all"));
  });
  onClick("clear-options", () => {
    for (const { name } of pageData.options) setValues(name, []);
    forgetTheReading();
    formChanged();
  });
}
