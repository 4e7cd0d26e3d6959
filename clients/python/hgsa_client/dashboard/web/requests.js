// Requests to the dashboard. One that fails puts its reason on the page.

const byId = (id) => document.getElementById(id);
let pageKey = ""; // given with the event stream, and good for as long as that lasts

/** Shows a sentence in one of the page's alerts, or with none hides it. */
function alertIn(id, sentence = "") {
  Object.assign(byId(id), { textContent: sentence, hidden: !sentence });
}

/** Returns the response if it is a success, and otherwise null. */
async function ask(method, path, body) {
  alertIn("fault");
  try {
    const response = await fetch(path, { method, body, headers: { "x-hgsa-page": pageKey } });
    if (response.ok) return response;
    alertIn("fault", await response.text());
  } catch {
    alertIn("fault", "The dashboard did not answer.");
  }
  return null;
}

function saveFile(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(element("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
