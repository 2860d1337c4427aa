// Decisions show at once and are sent in order. When verdicts may have changed, the page is fetched afresh.
const MEMORY = `kensan-review${location.pathname}`;
const remembered = JSON.parse(sessionStorage.getItem(MEMORY) ?? "{}");
const actions = remembered.actions ?? []; // what this tab can undo: {version, place, restore}
let seen = state.version;
let queue = Promise.resolve();
let unsent = 0;
let outdated = null; // how to come back, once the page has to be fetched afresh
let failure = "";
let frozen = false; // while what the page shows is about to be replaced, nothing is decided on it

async function request(address, body) {
  const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(address, body && post).catch(() => {
    throw new Error("kensan review is not running. Start it again and open the address that it prints.");
  });
  if (response.ok) return response.json();
  throw Object.assign(new Error(await response.text()), { conflict: response.status === 409 });
}

function enqueue(place, send, rollBack) {
  if (!unsent++) failure = "";
  say("Saving…");
  showValue();
  queue = queue.then(async () => {
    try {
      const { version, behind } = await send();
      // Until this tab shows what another has decided, it must not claim to have seen it.
      if (behind) outdated ??= {};
      else seen = version;
    } catch (error) {
      frozen = false;
      rollBack();
      failure = `Not saved. ${error.message}`;
      if (error.conflict) outdated = { place };
      else if (find(place)) focusOn(find(place));
    }
    showValue();
    if (--unsent) return;
    say(failure || "Saved", Boolean(failure));
    if (outdated && !onAnswer) refresh();
  });
}

// `rechecks` is for a decision that changes a reading, and with it the verdicts of other values.
function save(choices, changes, rechecks = false) {
  const place = placeOf(chosen?.element);
  const action = { place, restore: change(changes) };
  const rollBack = action.restore;
  if (rechecks) delete action.restore;
  frozen = rechecks;
  actions.push(action);
  const send = async () => {
    const saved = await request("api/decide", { choices, seen });
    action.version = saved.version;
    if (rechecks) outdated = { place, moveOn: choices[0].kind === "misread" };
    return saved;
  };
  enqueue(place, send, () => {
    if (actions.includes(action)) actions.splice(actions.indexOf(action), 1);
    rollBack();
  });
  if (rechecks) say("Checking again…");
}

function undo() {
  const action = actions.pop();
  const redo = action.restore?.();
  frozen = !redo;
  if (redo && find(action.place)) focusOn(find(action.place));
  const send = async () => {
    if (!action.version) throw new Error("The decision to undo had not been saved either.");
    const saved = await request("api/undo", { action: action.version, seen });
    if (!redo) outdated = { place: action.place };
    return saved;
  };
  enqueue(action.place, send, () => {
    if (!action.version) return;
    redo?.();
    actions.push(action);
  });
}

// A finding's id outlives a reload. In case it is no longer listed, the one to go on to is kept too.
function placeOf(element) {
  if (!element) return null;
  const top = element.getBoundingClientRect().top;
  if (element.matches(".finding")) return { id: element.id, next: nextUndecided(element)?.id, top };
  return { cell: placeOfCell(element), fold: element.closest("[data-scan]")?.id, top };
}

function find(place) {
  if (!place?.cell) return place && (document.getElementById(place.id) ?? document.getElementById(place.next));
  const tables = [...(document.getElementById(place.fold) ?? document).querySelectorAll("table[data-source]")];
  const rows = tables
    .filter((table) => tableKey(table.dataset) === tableKey(place.cell))
    .map((table) => table.querySelector(`tr[data-row="${place.cell.row}"]`));
  return rows.find(Boolean)?.cells[place.cell.column];
}

function refresh() {
  const { place = placeOf(chosen?.element), moveOn } = outdated;
  const form = document.getElementById("filters");
  const filters = new URLSearchParams([...(form ? new FormData(form) : [])].filter(([, value]) => value));
  frozen = true;
  sessionStorage.setItem(MEMORY, JSON.stringify({ actions, place, moveOn, failure, refreshed: true }));
  history.scrollRestoration = "manual";
  history.replaceState(null, "", `#${filters}`);
  if (!failure) say("Saved. Updating the page…");
  location.reload();
}

async function comeBack({ place, moveOn, failure }) {
  if (place?.fold) await drawTable(document.getElementById(place.fold));
  let element = find(place);
  if (moveOn && element?.matches(".finding") && !isWaiting(findingAt(element))) {
    const next = document.getElementById(place.next);
    element = next && isWaiting(findingAt(next)) ? next : (nextUndecided(element) ?? element);
  }
  if (element && !element.closest("[hidden]")) {
    focusOn(element);
    scrollBy(0, element.getBoundingClientRect().top - place.top);
  }
  history.scrollRestoration = "auto";
  say(failure || "Saved, and the page is up to date", Boolean(failure));
}

addEventListener("beforeunload", (event) => unsent && event.preventDefault());
addEventListener("pagehide", () => outdated || sessionStorage.setItem(MEMORY, JSON.stringify({ actions })));
