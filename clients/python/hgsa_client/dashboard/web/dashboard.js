// Keeps the page in step with the dashboard's event stream.

const RECONNECT_MILLISECONDS = 2000;
const cards = new Map();

/** `solves` lists all that the page is to show, each with whatever has changed in it. */
function showSolves(solves) {
  for (const { id, own, ...changes } of solves) {
    if (!cards.has(id)) {
      cards.set(id, new Card(id, own));
      byId("solves").prepend(cards.get(id).root);
    }
    cards.get(id).update(changes);
  }
  for (const [id, card] of cards) {
    if (solves.some((solve) => solve.id === id)) continue;
    card.root.remove();
    cards.delete(id);
  }
}

function setConnected(key) {
  pageKey = key;
  byId("solve").disabled = byId("example").disabled = !key;
}

function connect() {
  const events = new EventSource("events");
  // The dashboard cancels this page's solves when the stream ends, even if the browser keeps the
  // page for its Back button.
  const leave = () => disconnect("");
  const disconnect = (sentence) => {
    events.close();
    removeEventListener("pagehide", leave);
    setConnected("");
    alertIn("connection", sentence);
    for (const [id, card] of cards) {
      if (!card.own) continue;
      card.lose();
      cards.delete(id);
    }
    setTimeout(connect, RECONNECT_MILLISECONDS);
  };
  addEventListener("pagehide", leave);
  events.addEventListener("error", () => disconnect("The dashboard is not answering. Trying again…"));
  events.addEventListener("solves", ({ data }) => showSolves(JSON.parse(data)));
  events.addEventListener("key", ({ data }) => {
    setConnected(data);
    alertIn("connection");
  });
}

if (pageData.canSolve) bindForm(document.querySelector(".start"));
byId(pageData.canSolve ? "invitation" : "waiting").hidden = false;
setConnected("");
connect();
