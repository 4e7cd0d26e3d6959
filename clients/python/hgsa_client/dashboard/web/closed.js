// The plans that were closed last, each with a button that brings it back.

function showClosed(solves) {
  const buttons = solves.map(({ id, name }) => {
    const bringBack = ({ target }) => {
      target.disabled = true;
      byId("choose").focus({ preventScroll: true });
      ask("POST", `solves/${id}/return`).then(() => (target.disabled = false));
    };
    return button(name, bringBack, { ariaLabel: `Bring back ${name}` });
  });
  byId("closed").replaceChildren(element("span", "Bring back"), ...buttons.toReversed());
  byId("closed").hidden = !solves.length;
}
