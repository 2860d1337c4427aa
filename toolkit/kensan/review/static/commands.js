// What each key and button does.
const choice = ({ target, note }, kind, text = "") => ({ target, kind, text, note });

function judge(values, decision, correctionOf = (value) => value.correction || value.computed) {
  const from = chosen;
  const correction = (value) => (decision === "confirmed" ? correctionOf(value) : "");
  save(
    values.map((value) => choice(value, decision, correction(value))),
    values.map((value) => [value, { ...value, decision, correction: correction(value) }]),
  );
  if (from && !from.element.matches(".finding")) return;
  const next = nextUndecided(from?.element, from && !from.value.disputed);
  if (next) focusOn(next);
}

function editCorrection(value) {
  ask("A misprint. It should read", value.correction || value.computed, (text) => judge([value], "confirmed", () => text));
}

function retype(value) {
  ask("The page prints", value.printed, (text) => {
    if (text === value.printed && !value.disputed) return;
    save([choice(value, "misread", text)], [], true);
  });
  offerOtherReadings(value).catch(sayFailure);
}

function annotate(value) {
  ask("Note", value.note, (note) => save([choice({ ...value, note }, "note")], [[value, { ...value, note }]]));
}

function moveOn() {
  const next = nextUndecided(chosen?.element);
  if (next) focusOn(next);
  else say("No erratum that is shown is undecided.");
}

async function proofread() {
  const target = chosen?.value?.target;
  const at = target?.row ? state.scans.findIndex((scan) => tableKey(scan) === tableKey(target)) : -1;
  const fold = part(`scan-${Math.max(at, 0)}`);
  await drawTable(fold);
  const { row, column } = at < 0 ? { row: 1, column: 1 } : target;
  focusOn(fold.querySelector("table").rows[row - 1].cells[column]);
}

const undecided = (values) => values.filter((value) => isWaiting(value) || !value.decision);
const entryOf = (value) => state.findings.filter((finding) => finding.entry === value.entry);
const isFinding = (value) => value?.id !== undefined;

// Last-place differences lie folded away, so they go with the rest only when nothing else is shown.
function allShown() {
  const shown = shownFindings().map(findingAt);
  return undecided(shown.some((value) => value.disputed) ? shown.filter((value) => value.disputed) : shown);
}

const COMMANDS = {
  c: { can: isFinding, run: (value) => (value.correction || value.computed ? judge([value], "confirmed") : editCorrection(value)) },
  e: { can: isFinding, run: editCorrection },
  r: { can: Boolean, run: retype },
  x: { can: isFinding, run: (value) => judge([value], "accepted") },
  n: { can: Boolean, run: annotate },
  o: { can: (value) => Boolean(value?.decision), run: (value) => save([choice(value, "open")], [], true) },
  g: { can: isFinding, run: (value) => askAboutGroup(undecided(entryOf(value)), "in this entry") },
  a: { can: () => findings.size > 0, run: () => askAboutGroup(allShown(), "among those shown") },
  u: { can: () => actions.length > 0, run: undo },
  w: { can: () => state.waiting > 0, run: moveOn },
  p: { can: () => state.scans.length > 0, run: () => proofread().catch(sayFailure) },
};
const allowed = (key) => !frozen && COMMANDS[key].can(chosen?.value);
const GROUP_DECISIONS = { c: "confirmed", x: "accepted" };
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

function leaveQuestion() {
  closeQuestion();
  chosen?.element.focus({ preventScroll: true });
}

function press(key) {
  const values = group;
  if (key === "Escape") {
    leaveQuestion();
    if (outdated && !unsent) refresh();
  } else if (values && key in GROUP_DECISIONS) {
    leaveQuestion();
    judge(values, GROUP_DECISIONS[key]);
  } else if (!values && allowed(key)) {
    COMMANDS[key].run(chosen?.value);
  }
}

// A cell's text may still be on its way from the server.
const pressWhenReady = (key) => (chosen && !chosen.value ? choosing.then(() => press(key)) : press(key));

addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  const inCell = target === chosen?.element && !target.matches(".finding");
  if (key === "Escape" && (onAnswer || group)) press(key);
  else if (target === part("text") && ARROWS[key]?.[0]) takeOtherReading(ARROWS[key][0]);
  else if (onAnswer || target.closest("input:not([type=checkbox], [type=radio]), select, textarea, dialog")) return;
  else if (inCell && key in ARROWS) focusOn(neighbour(target, ...ARROWS[key]));
  else if (inCell && key === "Enter") pressWhenReady("r");
  else if (key in COMMANDS && !event.repeat) pressWhenReady(key);
  else return;
  event.preventDefault();
});

part("form").addEventListener("submit", (event) => {
  event.preventDefault();
  const answered = onAnswer;
  leaveQuestion();
  answered(part("text").value.trim());
});

part("others").addEventListener("click", ({ target }) => {
  if (!target.matches("button")) return;
  part("text").value = target.textContent;
  part("text").focus();
});

function choosable(target) {
  const cell = target.closest("td, th");
  return placeOfCell(cell) ? cell : target.closest(".finding");
}

addEventListener("click", ({ target }) => {
  const key = target.closest("#review [data-key]")?.dataset.key;
  if (key) pressWhenReady(key);
  else if (!target.closest("a[href], summary, button") && choosable(target)) focusOn(choosable(target), false);
});
addEventListener("dblclick", ({ target }) => placeOfCell(target.closest("td, th")) && pressWhenReady("r"));
addEventListener("focusin", ({ target }) => choosable(target) && choose(choosable(target)));

for (const fold of document.querySelectorAll("[data-scan]")) {
  fold.addEventListener("toggle", () => fold.open && drawTable(fold).catch(sayFailure));
}
for (const { dataset, lastChild } of part("buttons").children) {
  const key = make("dt", {}, make("kbd", {}, dataset.key));
  document.querySelector("#keys dl").append(key, make("dd", {}, lastChild.textContent));
}
if (state.scans.length) document.querySelector("main").append(part("scans"));

showValue();
if (remembered.refreshed) {
  comeBack(remembered).catch(sayFailure);
} else {
  const linked = document.getElementById(location.hash.slice(1))?.closest(".finding");
  const first = linked ?? (location.hash ? null : nextUndecided(null));
  if (first) focusOn(first, !state.warned); // a warning at the head of the page must be seen
}
