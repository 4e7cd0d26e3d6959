// What the chosen file leaves open, as asking.py gives it. Each question remembers its `chosen`
// answer, and each example what was `typed` for it.

let questions = [];

const isExample = (setting) => "example" in setting;
const asksFor = (question, option) =>
  question.answers.some(({ settings }) => settings.some((it) => it.option === option && isExample(it)));

/** The dashboard's own zone may be anything, but the visitor is likely to be at the plant. */
function withBrowserZone(question) {
  if (!asksFor(question, "timezone")) return question;
  const value = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const settings = [{ option: "timezone", flag: optionNamed("timezone").flag, value }];
  const answer = { meaning: `this browser's time zone, ${value}`, settings };
  return { ...question, answers: [answer, ...question.answers] };
}

function answerChoice(question, number, at) {
  const { meaning, settings } = question.answers[at];
  const choose = () => {
    [radio.checked, question.chosen] = [true, at];
    formChanged();
  };
  const checked = question.chosen === at;
  const radio = element("input", [], { type: "radio", name: `question-${number}`, checked, onchange: choose });
  const boxes = settings.filter(isExample).map((setting) => {
    const oninput = ({ target }) => {
      setting.typed = target.value.trim();
      choose();
    };
    const placeholder = `such as ${setting.example}`;
    return element("input", [], { value: setting.typed ?? "", ariaLabel: meaning, placeholder, oninput });
  });
  const flags = settings.map(({ flag, value }) => `${flag} ${value ?? ""}`.trim());
  const label = element("label", [radio, element("span", meaning)]);
  return element("div", [label, ...boxes, element("code", flags.join(" "))], { className: "answer" });
}

function questionPart(question, number, otherwise) {
  const [first, ...rest] = question.text.split("\n");
  const answers = question.answers.map((_, at) => answerChoice(question, number, at));
  const text = [element("legend", first), rest.length && element("pre", rest.join("\n"))];
  return element("fieldset", [...text, ...(answers.length ? answers : [element("p", otherwise)])]);
}

function showQuestions(asked) {
  questions = asked;
  const count = asked.length === 1 ? "a question" : `${asked.length} questions`;
  byId("questions").hidden = !asked.length;
  byId("questions").querySelector("h2").textContent = `This file leaves ${count} open`;
  const part = (it, number) => questionPart(it, number, "Correct the file, and choose it again.");
  byId("question-list").replaceChildren(...asked.map(part));
  byId("answer").hidden = !asked.some(({ answers }) => answers.length);
}

/** An answer that has not been taken yet must not overrule what the visitor says after it. */
function withdrawAnswers(option) {
  for (const question of questions) {
    const settings = question.answers[question.chosen]?.settings ?? [];
    if (settings.some((setting) => setting.option === option)) delete question.chosen;
  }
  showQuestions(questions);
}

/** The chosen answers as pairs of an option and its value, or a `fault` if one lacks its text. */
function chosenSettings(asked) {
  const chosen = asked.flatMap(({ answers, chosen }) => answers[chosen] ?? []);
  const blank = chosen.find(({ settings }) => settings.some((it) => isExample(it) && !it.typed));
  if (blank) return { fault: `Type your answer beside “${blank.meaning}”.` };
  const settings = chosen.flatMap((it) => it.settings);
  return { settings: settings.map(({ option, value, typed = "" }) => [option, (value ?? "") + typed]) };
}

/** Moves the chosen answers into the options. Returns true, unless one lacks its text. */
function takeAnswers() {
  const { settings, fault } = chosenSettings(questions);
  if (fault) return alertIn("fault", fault);
  for (const setting of settings) addSetting(...setting);
  if (settings.length) byId("answered").hidden = false;
  showQuestions(questions.filter(({ chosen }) => chosen === undefined));
  return true;
}
