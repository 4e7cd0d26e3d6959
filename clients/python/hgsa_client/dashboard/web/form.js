// The bar that starts a solve.

function optionField({ name, label, flag, choices, example }) {
  const field = Object.assign(element(choices ? "select" : "input"), { name });
  if (choices) field.append(new Option("default", ""), ...choices.map((each) => new Option(each)));
  if (example) field.placeholder = `such as ${example}`;
  return withCaption(field, label, flag);
}

function fileField({ name, label, flag }) {
  const field = Object.assign(element("input"), { id: name, type: "file" });
  field.multiple = name === "downtime";
  return withCaption(field, label, flag);
}

function withCaption(field, label, flag) {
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
  hideColumns();
  if (file) byId("solve").focus();
}

/** Sends the chosen files and the options. Returns the response if it is a success. */
async function upload(path) {
  const [file] = byId("file").files;
  if (!file) return alertIn("fault", "Choose a problem file first, or solve the example.");
  const query = new URLSearchParams(new FormData(document.querySelector("form.start")));
  query.set("file", file.name);
  let body = new Blob([file]);
  for (const { name } of pageData.files) {
    for (const other of byId(name).files) {
      query.append(name, other.name);
      query.append(`${name}_at`, body.size);
      body = new Blob([body, other]);
    }
  }
  if (body.size > pageData.maxBytes) return alertIn("fault", pageData.tooLarge);
  const bytes = await body.arrayBuffer().catch(() => null);
  if (!bytes) return alertIn("fault", "A file has changed since you chose it. Choose it again.");
  return ask("POST", `${path}?${query}`, bytes);
}

async function solveChosenFile() {
  byId("solve").textContent = "Reading…";
  const started = await upload("solves");
  byId("solve").textContent = "Solve";
  const fault = byId("fault").textContent;
  hideColumns();
  // A question about columns is settled above them, and any other flag by the option of its name.
  const isAboutColumns = fault.includes("The columns are:");
  showOptions(!started && !isAboutColumns && /--[a-z]/.test(fault));
  if (isAboutColumns && (await showColumns())) {
    const question = fault.split(" Say which with")[0];
    alertIn("fault", `${question} Check the best guess below, and press Solve again.`);
  }
}

function bindForm(form) {
  form.hidden = false;
  const fields = [...pageData.files.map(fileField), ...pageData.options.map(optionField)];
  form.querySelector(".columns").after(...fields);
  bindColumns();
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    solveChosenFile();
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
    hideColumns();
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
    if (event.target.type === "file" || !files.length) return;
    event.preventDefault();
    if (files.length > 1) return alertIn("fault", "Drop one problem file at a time.");
    alertIn("fault");
    byId("file").files = files;
    showChosenFile();
  });
}
