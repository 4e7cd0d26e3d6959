// The bar that starts a solve. The tab keeps all that is in it across a reload.

const FORM_STORE = "hgsa-form";
const startForm = document.querySelector("form.start");
const fileOptions = pageData.options.filter(({ kind }) => kind === "file").map(({ name }) => name);

const chosenKey = () => [...byId("file").files].map(fileKey)[0];

function formChanged() {
  const [file, options] = [chosenKey(), setOptions()];
  byId("choose").textContent = file ? `File: ${fileName(file)}` : "Choose a problem file…";
  showSavedPlan();
  countOptions();
  showLeftovers();
  showCopies();
  const filesIn = (held) => fileOptions.flatMap((name) => held?.[name] ?? []);
  keepFiles([...(file ? [file] : []), ...filesIn(options), ...filesIn(leftovers.aside?.options)]);
  const timeLimit = startForm.elements.time_limit.value;
  tabStore.write(FORM_STORE, JSON.stringify({ file, options, timeLimit, leftovers, questions }));
}

/** With a saved plan, the button that would solve the problem opens that plan instead. */
function showSavedPlan() {
  const [plan] = byId("plan").files;
  byId("choose-plan").textContent = plan ? `Plan: ${plan.name}` : "Add a saved plan…";
  byId("forget-plan").hidden = !plan;
  byId("solve").textContent = plan ? "Open the plan" : "Solve";
  byId("answer").textContent = `${plan ? "Open the plan" : "Solve"} with these answers`;
}

/** The input is emptied first, or choosing the same file again, once corrected, would be no change. */
function chooseAnew(id) {
  forgetFile(id);
  byId(id).click();
}

function forgetFile(id) {
  byId(id).value = "";
  formChanged();
}

function bindSavedPlan() {
  onClick("choose-plan", () => chooseAnew("plan"));
  onClick("forget-plan", () => {
    forgetFile("plan");
    byId("choose-plan").focus();
  });
  byId("plan").addEventListener("change", () => {
    formChanged();
    byId(chosenKey() ? "solve" : "choose").focus();
  });
}

function restoreForm() {
  const kept = JSON.parse(tabStore.read(FORM_STORE) || "null");
  if (!kept) return;
  startForm.elements.time_limit.value = kept.timeLimit;
  setFiles(byId("file"), kept.file ? [kept.file] : []);
  for (const { name } of pageData.options) setValues(name, kept.options[name] ?? []);
  Object.assign(leftovers, kept.leftovers);
  showQuestions(kept.questions);
  formChanged();
}

/** What the page shows of how the file was read no longer holds. */
function forgetTheReading() {
  expand("columns", false);
  showQuestions([]);
  byId("answered").hidden = true;
}

function fileChosen() {
  const key = chosenKey();
  if (key && key !== leftovers.used?.file) {
    alertIn("fault");
    forgetTheReading();
    setAsideForFile(key);
  }
  formChanged();
  if (key) byId("solve").focus();
}

/** Sends the chosen files and the options. Returns the response, unless it is a fault. */
async function upload(path) {
  const [file] = byId("file").files;
  if (!file && path === "plans") return alertIn("fault", "Choose the plan's workbook as the problem file too.");
  if (!file) return alertIn("fault", "Choose a problem file first, or solve the example.");
  if (lostFiles()) return alertIn("fault", lostFiles());
  if (leftovers.aside?.mustDecide) return alertIn("fault", "First say whether the options still hold.");
  if (!takeAnswers()) return;
  markOptionsUsed();
  formChanged();
  const others = fileOptions.flatMap((kind) => [...optionField(kind).files].map((it) => [kind, it.name, it]));
  const plans = [...byId("plan").files].map((it) => ["plan", it.name, it]);
  const form = ["form", "", String(new URLSearchParams(new FormData(startForm)))];
  const time_limit = startForm.elements.time_limit.value;
  const response = await sendFiles(path, { time_limit }, file, [...others, ...plans, form]);
  if (response?.status !== QUESTIONS_STATUS) return response;
  const asked = await response.json();
  if (file !== byId("file").files[0]) return; // another was chosen meanwhile
  showQuestions(asked.map(withBrowserZone));
  byId("questions").querySelector("h2").focus();
  formChanged();
}

async function solveChosenFile() {
  const earlier = questions;
  byId("solve").textContent = "Reading…";
  const started = await upload(byId("plan").files.length ? "plans" : "solves");
  if (started) {
    showQuestions([]);
    byId("plan").value = "";
  }
  receiveTicket(started);
  if (questions !== earlier) expand("columns", false);
  showOptionsIn(byId("fault").textContent);
  formChanged();
  const isAboutColumns = questions.some((question) => asksFor(question, "columns"));
  if (isAboutColumns && byId("fault").hidden) showColumns();
}

function bindDropping() {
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
    byId("file").files = files;
    fileChosen();
  });
}

function bindForm() {
  startForm.hidden = false;
  for (const bind of [bindOptions, bindSavedPlan, bindLeftovers, bindDropping]) bind();
  restoreForm();
  startForm.addEventListener("submit", (event) => {
    event.preventDefault();
    solveChosenFile();
  });
  byId("questions").addEventListener("submit", (event) => {
    event.preventDefault();
    byId("solve").click();
  });
  startForm.addEventListener("input", ({ target }) => {
    if (target.dataset.option === "mapping" && target.files.length) {
      forgetTheReading();
      setAside(({ saved }) => saved, "The mapping takes the place of these options.");
    }
    withdrawAnswers(target.dataset.option);
    formChanged();
  });
  onClick("example", () => {
    const query = new URLSearchParams({ time_limit: startForm.elements.time_limit.value });
    if (startForm.reportValidity()) ask("POST", `solves?${query}`).then(receiveTicket);
  });
  onClick("choose", () => chooseAnew("file"));
  onClick("show-columns", () => (byId("columns").hidden ? showColumns() : expand("columns", false)));
  byId("file").addEventListener("change", fileChosen);
  for (const button of document.querySelectorAll(".save-mapping")) {
    button.addEventListener("click", async () => {
      const response = await upload("mapping");
      if (response) saveFile(await response.blob(), "mapping.json");
    });
  }
}
