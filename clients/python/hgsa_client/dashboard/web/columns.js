// The first rows of each table, with a choice above each column. The choices are kept as the
// lines of the option "Column mapping", so that they go along with the next solve.
// A guess is only shown, until the visitor accepts it or corrects it.

function setMapping(changes) {
  for (const pair of Object.entries(changes)) addSetting("columns", pair.join("="));
  withdrawAnswers("columns");
  markOptionsUsed();
  formChanged();
}

function columnChoices({ prefix, fields, columns, guess }, acceptGuess) {
  const choose = (column, field) => {
    acceptGuess();
    if (column.field) setMapping({ [prefix + column.field]: "" });
    if (field) setMapping({ [prefix + field]: column.key });
    for (const other of columns) if (other.field === field) other.field = "";
    column.field = field;
    show();
  };
  const selects = columns.map((column) => {
    const choices = ["", ...fields].map((field) => new Option(field.replaceAll("_", " ") || "not used", field));
    const onchange = ({ target }) => choose(column, target.value);
    const ariaLabel = `What ${column.name || column.key} holds`;
    return element("select", choices, { ariaLabel, disabled: column.fixed, onchange });
  });
  const show = () => {
    selects.forEach((select, at) => {
      select.value = columns[at].field;
      select.classList.toggle("unused", !select.value);
      select.classList.toggle("guessed", Object.hasOwn(guess, prefix + select.value));
    });
  };
  show();
  return selects;
}

function previewTable(preview) {
  const acceptGuess = () => {
    setMapping(preview.guess);
    for (const field of Object.keys(preview.guess)) delete preview.guess[field];
    for (const select of table.querySelectorAll(".guessed")) select.classList.remove("guessed");
    offer.remove();
  };
  const accept = button("Use this guess", () => {
    acceptGuess();
    byId("solve").focus();
  });
  const offer = element("span", ["The dashed choices are only a guess. ", accept], { className: "offer" });
  const row = (tag, cells) => element("tr", cells.map((cell) => element(tag, cell)));
  const table = element("table", [
    element("caption", [preview.title, Object.keys(preview.guess).length && offer]),
    element("thead", [row("td", columnChoices(preview, acceptGuess)), row("th", preview.columns.map((it) => it.name))]),
    element("tbody", preview.rows.map((cells) => row("td", cells))),
  ]);
  return table;
}

async function showColumns() {
  const file = chosenKey();
  const previews = await (await upload("columns"))?.json();
  if (!previews || file !== chosenKey()) return;
  byId("previews").replaceChildren(...previews.map(previewTable));
  expand("columns", true);
}
