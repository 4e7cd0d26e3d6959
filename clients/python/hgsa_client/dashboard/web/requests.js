// Requests to the dashboard. One that fails puts its reason on the page.

const QUESTIONS_STATUS = 422;
const byId = (id) => document.getElementById(id);
const onClick = (id, listener) => byId(id).addEventListener("click", listener);
let pageKey = ""; // given with the event stream, and good for as long as that lasts

/** Shows a sentence in one of the page's alerts, or with none hides it. */
function alertIn(id, sentence = "") {
  Object.assign(byId(id), { textContent: sentence, hidden: !sentence });
}

/** Shows or hides a panel, and tells the button that does so. */
function expand(id, isShown) {
  byId(id).hidden = !isShown;
  byId(`show-${id}`).ariaExpanded = String(isShown);
}

/** What the tab keeps across a reload. The browser may be set to store nothing, or be full. */
const tabStore = {
  attempt(action, otherwise) {
    try {
      return action(sessionStorage) ?? otherwise;
    } catch {
      return otherwise;
    }
  },
  names: () => tabStore.attempt(Object.keys, []),
  read: (name) => tabStore.attempt((store) => store.getItem(name), ""),
  write(name, text) {
    this.attempt((store) => {
      store.removeItem(name);
      if (text) store.setItem(name, text);
    });
  },
};

function reportOnPage(sentence) {
  alertIn("fault", sentence);
  byId("fault").scrollIntoView({ block: "nearest" }); // its cause may be a card far below
}

/** Returns the response if it is a success or has the status `expected`, and otherwise null. */
async function ask(method, path, body, expected, report = reportOnPage) {
  alertIn("fault");
  try {
    const response = await fetch(path, { method, body, headers: { "x-hgsa-page": pageKey } });
    if (response.ok || response.status === expected) return response;
    report(await response.text());
  } catch {
    report("The dashboard did not answer.");
  }
  return null;
}

/** Posts a file, and further parts as [kind, name, content], as upload.py reads them. */
async function sendFiles(path, fields, file, parts, report = reportOnPage) {
  const query = new URLSearchParams(file ? { file: file.name, ...fields } : fields);
  let body = new Blob(file ? [file] : []);
  for (const [kind, name, part] of parts) {
    query.append(kind, name);
    query.append(`${kind}_at`, body.size);
    body = new Blob([body, part]);
  }
  if (body.size > pageData.maxBytes) return report(pageData.tooLarge);
  const bytes = await body.arrayBuffer().catch(() => null);
  if (!bytes) return report("A file has changed since you chose it. Choose it again.");
  return ask("POST", `${path}?${query}`, bytes, QUESTIONS_STATUS, report);
}

function saveFile(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", [], { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
