// Options belong to the file that they were given for. Another file gets them only on request.

const leftovers = {
  used: null, // the last file that was read, and its options
  aside: null, // options that were taken out of the form, why, and whether Solve must wait
};

/** From now on, the options that are set belong to the chosen file. */
function markOptionsUsed() {
  leftovers.used = { file: chosenKey(), options: setOptions() };
}

/** What was entered since the last reading is meant for the next, and so stays. */
function setAside(isMeant, sentence, mustDecide = false) {
  const options = {};
  for (const [name, used] of Object.entries(leftovers.used?.options ?? {})) {
    const values = valuesOf(name);
    const old = values.filter((value) => used.includes(value));
    if (!old.length || !isMeant(optionNamed(name))) continue;
    options[name] = old;
    setValues(name, values.filter((value) => !old.includes(value)));
  }
  if (Object.keys(options).length) {
    mustDecide ||= leftovers.aside?.mustDecide;
    leftovers.aside = { options: { ...leftovers.aside?.options, ...options }, sentence, mustDecide };
  }
}

function setAsideForFile(key) {
  const earlier = leftovers.used?.file;
  if (!earlier || earlier === key) return;
  const name = fileName(earlier);
  leftovers.aside = null;
  // Under the same name it may be that file corrected, or next week's.
  if (name === fileName(key)) setAside(() => true, `${name} has changed. Do its options still hold?`, true);
  else setAside(() => true, `The options for ${name} are not used for this file.`);
  leftovers.used = null;
  if (Object.keys(setOptions()).length) expand("options", true);
}

function showLeftovers() {
  const { aside } = leftovers;
  byId("leftovers").hidden = !aside;
  if (!aside) return;
  const flags = Object.entries(aside.options).flatMap(([name, values]) => {
    const { flag, kind } = optionNamed(name);
    return values.map((value) => element("code", `${flag} ${kind === "file" ? fileName(value) : value}`));
  });
  byId("leftovers").querySelector("p").textContent = aside.sentence;
  byId("leftovers").querySelector(".flags").replaceChildren(...flags);
}

function bindLeftovers() {
  const settle = (options) => {
    for (const [name, values] of Object.entries(options)) {
      for (const value of values) addValue(name, value);
    }
    leftovers.aside = null;
    markOptionsUsed();
    alertIn("fault");
    formChanged();
    byId("solve").focus();
  };
  onClick("use-leftovers", () => {
    forgetTheReading();
    settle(leftovers.aside.options);
  });
  onClick("drop-leftovers", () => settle({}));
}
