// The bar at the foot of the window: the chosen value, its crop, and what is being asked.
let chosen = null; // {element, value}
let choosing = Promise.resolve();
let onAnswer = null;
let group = null;

function say(words, failed = false) {
  Object.assign(part("status"), { textContent: words, className: failed ? "review-failed" : "" });
}

const sayFailure = (error) => say(error.message, true);

function focusOn(element, scroll = true) {
  kensan.unfold(element);
  if (!element.hasAttribute("tabindex")) element.tabIndex = -1;
  element.focus({ preventScroll: true });
  choose(element);
  if (scroll) element.scrollIntoView({ block: element.matches(".finding") ? "center" : "nearest", inline: "nearest" });
}

function choose(element) {
  if (chosen?.element === element) return;
  closeQuestion();
  chosen?.element.classList.remove("review-chosen");
  element.classList.add("review-chosen");
  const choice = (chosen = { element, value: element.matches(".finding") ? findingAt(element) : null });
  const show = () => choice === chosen && (showValue(), showCrop(choice).catch(sayFailure));
  if (choice.value) return void show();
  choosing = valueOfCell(placeOfCell(element)).then((value) => ((choice.value = value), void show()), sayFailure);
}

function where({ line, page, row, column }) {
  const parts = line && !page ? { line } : { "p.": page, row, "col.": column };
  return Object.entries(parts).flatMap(([word, number]) => (number ? `${word} ${number}` : [])).join(", ");
}

function showValue() {
  const value = chosen?.value;
  const figure = (text) => (text ? make("b", {}, text) : make("i", {}, "blank"));
  const aside = (text) => make("span", { className: "aside" }, text);
  const correction = value?.correction || (value?.disputed || !value?.decision ? value?.computed : "");
  const pieces = !value
    ? [aside(`Choose a finding${state.scans.length ? ", or any cell of a scan" : ""}.`)]
    : [
        aside(where(value.target)),
        ...(correction
          ? [make("i", {}, "for"), figure(value.printed), make("i", {}, "read"), figure(correction)]
          : [figure(value.printed)]),
        decisionLine({ ...value, correction: "" }, "span"),
      ];
  part("value").replaceChildren(...pieces);
  for (const button of part("buttons").children) button.disabled = !allowed(button.dataset.key);
  const decided = state.total - state.waiting;
  Object.assign(part("state").firstElementChild, { max: state.total || 1, value: state.total ? decided : 1 });
  const counted = `${decided.toLocaleString("en")} of ${state.total.toLocaleString("en")} decided`;
  part("count").textContent = state.total ? counted : "No errata to decide";
}

async function showCrop(choice) {
  const { target } = choice.value;
  const table = target.row && scanned.has(tableKey(target)) ? await loadTable(target) : null;
  const box = table?.image && boxOf(table.boxes, target.row - 1, target.column - 1);
  const picture = box && (await loadPicture(table.image));
  if (choice !== chosen) return;
  part("crop").hidden = !picture;
  if (picture) drawCrop(part("crop"), picture, box);
}

function showPanel(name) {
  for (const panel of ["buttons", "form", "group"]) part(panel).hidden = panel !== name;
}

function ask(question, text, answered) {
  onAnswer = answered;
  showPanel("form");
  part("form").firstElementChild.textContent = question;
  part("others").replaceChildren();
  part("text").value = text;
  part("text").focus();
  part("text").select();
}

// Only what the recogniser saw is offered. The computed value would tempt the reader to erase a misprint.
async function offerOtherReadings({ target, printed }) {
  if (!scanned.has(tableKey(target))) return;
  const asked = onAnswer;
  const others = (await loadTable(target)).others[`${target.row},${target.column}`] ?? [];
  const buttons = others.filter((text) => text !== printed).map((text) => make("button", { type: "button" }, text));
  if (asked === onAnswer && buttons.length) part("others").replaceChildren("Also read as (↓): ", ...buttons);
}

function takeOtherReading(step) {
  const texts = [...part("others").children].map((button) => button.textContent);
  const at = texts.indexOf(part("text").value);
  if (texts.length) part("text").value = texts.at((at < 0 && step < 0 ? -1 : at + step) % texts.length);
}

function askAboutGroup(values, name) {
  if (!values.length) return say(`Nothing ${name} is undecided.`);
  group = values;
  showPanel("group");
  part("group").firstElementChild.textContent = `${values.length.toLocaleString("en")} undecided ${name}:`;
}

function closeQuestion() {
  onAnswer = group = null;
  showPanel("buttons");
}

new ResizeObserver(() => {
  document.documentElement.style.setProperty("--review-height", `${document.getElementById("review").offsetHeight}px`);
}).observe(document.getElementById("review"));
