// The first rows of each table, with a choice above each column. The choices are kept as the
// lines of the option "Column mapping", so that they go along with the next solve.

function setMapping(changes) {
  const box = document.querySelector("textarea[name=columns]");
  const kept = box.value.split("\n").filter((line) => {
    return line.trim() && !Object.hasOwn(changes, line.split("=")[0].trim());
  });
  box.value = [...kept, ...Object.entries(changes).map((pair) => pair.join("="))].join("\n");
  countOptions();
}

function columnChoices({ prefix, fields, columns }) {
  const selects = columns.map(({ name, key, fixed }) => {
    const select = element("select");
    const choices = fields.map((field) => new Option(field.replaceAll("_", " "), field));
    select.append(new Option("not used", ""), ...choices);
    return Object.assign(select, { ariaLabel: `What ${name || key} holds`, disabled: fixed });
  });
  const show = () => {
    selects.forEach((select, at) => {
      select.value = columns[at].field;
      select.classList.toggle("unused", !select.value);
    });
  };
  selects.forEach((select, at) => {
    select.addEventListener("change", () => {
      const [column, field] = [columns[at], select.value];
      if (column.field) setMapping({ [prefix + column.field]: "" });
      if (field) setMapping({ [prefix + field]: column.key });
      for (const other of columns) if (other.field === field) other.field = "";
      column.field = field;
      show();
    });
  });
  show();
  return selects;
}

function previewTable(preview) {
  const table = element("table");
  table.createCaption().textContent = preview.title;
  const head = table.createTHead();
  const choices = head.insertRow();
  for (const select of columnChoices(preview)) choices.insertCell().append(select);
  head.insertRow().append(...preview.columns.map(({ name }) => element("th", name)));
  const body = table.createTBody();
  for (const row of preview.rows) body.insertRow().append(...row.map((it) => element("td", it)));
  return table;
}

/** Returns whether there are columns to show. */
async function showColumns() {
  const response = await upload("columns");
  if (!response) return false;
  const previews = await response.json();
  for (const { guess } of previews) setMapping(guess);
  byId("previews").replaceChildren(...previews.map(previewTable));
  byId("columns").hidden = false;
  byId("show-columns").ariaExpanded = "true";
  return true;
}

function hideColumns() {
  byId("columns").hidden = true;
  byId("show-columns").ariaExpanded = "false";
}

function bindColumns() {
  byId("show-columns").addEventListener("click", () => {
    if (byId("columns").hidden) showColumns();
    else hideColumns();
  });
  byId("save-mapping").addEventListener("click", async () => {
    const response = await upload("mapping");
    if (response) saveFile(await response.blob(), "mapping.json");
  });
}
