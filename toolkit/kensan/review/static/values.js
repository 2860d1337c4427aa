// The values that can be decided on: listed findings, and the cells of scanned tables.
const state = JSON.parse(document.getElementById("review-data").textContent);
const findings = new Map(state.findings.map((finding) => [finding.id, finding]));
const part = (name) => document.getElementById(`review-${name}`);
const cellKey = ({ source, page, table, row, column }) => JSON.stringify([source, page, table, row, column]);
const findingsInCell = Map.groupBy(state.findings, (finding) => cellKey(finding.target));

const findingAt = (element) => findings.get(Number(element.dataset.id));
const isWaiting = (value) => value.disputed && ["", "misread"].includes(value.decision);
const isCounted = (value) => value.disputed || value.decision !== "";

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function shownFindings() {
  return [...document.querySelectorAll(".finding")].filter((element) => !element.closest("[hidden]"));
}

// Among errata this passes over last-place differences; from one of those, it goes on through them.
function nextUndecided(from, lesserToo = false) {
  const all = [...document.querySelectorAll(".finding")];
  const at = all.indexOf(from);
  const wanted = (finding) => isWaiting(finding) || (lesserToo && !finding.decision);
  const fits = (element) => wanted(findingAt(element)) && !element.closest("[hidden]");
  const before = all.slice(0, at + 1);
  return all.slice(at + 1).find(fits) ?? before.find((element) => isWaiting(findingAt(element)) && fits(element));
}

// Change values here and now, and return the function that changes them back.
function change(changes) {
  const before = changes.map(([value, { decision, correction, note }]) => {
    const old = { decision: value.decision, correction: value.correction, note: value.note };
    state.waiting -= isWaiting(value);
    state.total -= isCounted(value);
    Object.assign(value, { decision, correction, note });
    state.waiting += isWaiting(value);
    state.total += isCounted(value);
    return [value, old];
  });
  stamp(new Set(changes.map(([value]) => value.id)));
  return () => change(before);
}

// The line that the report itself would set, had it been written after the decision.
function decisionLine({ decision, correction, note }, tag = "p") {
  const line = make(tag, { className: "decision" });
  if (decision) line.append(make("strong", {}, `✓ ${state.labels[decision]}`));
  if (correction) line.append(` with the correction ${correction}`);
  if (note) line.append(" ", make("q", {}, note));
  return line;
}

function stamp(ids) {
  for (const element of document.querySelectorAll(".finding")) {
    const finding = findingAt(element);
    if (!ids.has(finding.id)) continue;
    element.dataset.decision = finding.decision;
    const holder = element.matches("tr") ? element.lastElementChild : element;
    holder.querySelector(":scope > .decision")?.remove();
    holder.insertBefore(decisionLine(finding), holder.querySelector(":scope > .how"));
  }
}
