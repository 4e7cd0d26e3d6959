// The bar that starts a solve.

function optionField({ name, label, flag, choices, example }) {
  const field = Object.assign(element(choices ? "select" : "input"), { name });
  if (choices) field.append(new Option("default", ""), ...choices.map((each) => new Option(each)));
  if (example) field.placeholder = `such as ${example}`;
  const [labelled, caption] = [element("label"), element("span", `${label} `)];
  caption.append(element("code", flag));
  labelled.append(caption, field);
  return labelled;
}

function optionFields() {
  return [...byId("options").querySelectorAll("input, select, textarea")];
}

/** Options stay set for the next file, so they must show even while they are folded away. */
function countOptions() {
  const isSet = (field) => (field.type === "checkbox" ? field.checked : field.value.trim());
  const count = optionFields().filter(isSet).length;
  byId("show-options").textContent = `Table options${count ? ` (${count} set)` : ""}`;
}

function showOptions(shown) {
  byId("options").hidden = !shown;
  byId("show-options").ariaExpanded = String(shown);
}

function showChosenFile() {
  const [file] = byId("file").files;
  byId("choose").textContent = file ? `File: ${file.name}` : "Choose a problem file…";
  if (file) byId("solve").focus();
}

async function solveChosenFile(form) {
  const [file] = byId("file").files;
  const [downtime] = byId("downtime").files;
  if (!file) return alertIn("fault", "Choose a problem file first, or solve the example.");
  const body = new Blob(downtime ? [file, downtime] : [file]);
  if (body.size > pageData.maxBytes) return alertIn("fault", pageData.tooLarge);
  const query = new URLSearchParams(new FormData(form));
  query.set("file", file.name);
  if (downtime) {
    query.set("downtime", downtime.name);
    query.set("downtime_at", file.size);
  }
  const bytes = await body.arrayBuffer().catch(() => null);
  if (!bytes) return alertIn("fault", "A file has changed since you chose it. Choose it again.");
  byId("solve").textContent = "Reading…";
  const started = await ask("POST", `solves?${query}`, bytes);
  byId("solve").textContent = "Solve";
  // A message that names a flag is settled by the option of that name.
  showOptions(!started && /--[a-z]/.test(byId("fault").textContent));
}

function bindForm(form) {
  form.hidden = false;
  form.querySelector(".columns").after(...pageData.options.map(optionField));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    solveChosenFile(form);
  });
  byId("example").addEventListener("click", () => {
    const query = new URLSearchParams({ time_limit: form.elements.time_limit.value });
    if (form.reportValidity()) ask("POST", `solves?${query}`);
  });
  byId("choose").addEventListener("click", () => {
    byId("file").value = ""; // or choosing the same file again, once corrected, would be no change
    showChosenFile();
    byId("file").click();
  });
  byId("file").addEventListener("change", showChosenFile);
  byId("show-options").addEventListener("click", () => showOptions(byId("options").hidden));
  byId("clear-options").addEventListener("click", () => {
    for (const field of optionFields()) Object.assign(field, { value: "", checked: false });
    countOptions();
  });
  byId("options").addEventListener("input", countOptions);

  const showDropping = (dropping) => document.body.classList.toggle("dropping", dropping);
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    showDropping(true);
  });
  document.addEventListener("dragleave", () => showDropping(false));
  document.addEventListener("drop", (event) => {
    showDropping(false);
    const { files } = event.dataTransfer;
    if (event.target === byId("downtime") || !files.length) return;
    event.preventDefault();
    if (files.length > 1) return alertIn("fault", "Drop one problem file at a time.");
    alertIn("fault");
    byId("file").files = files;
    showChosenFile();
  });
}
