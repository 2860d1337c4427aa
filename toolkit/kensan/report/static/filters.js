// Filtering, searching and sorting. The fragment holds either the filters or the id of an element.
(() => {
  const ENTRY_HEIGHT_REM = 7;
  const FEW = 200; // folds open by themselves for this many matches or fewer
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const form = () => document.getElementById("filters");
  const filters = () => new URLSearchParams([...new FormData(form())].filter(([, value]) => value));
  const show = (element, shown) => element.hidden === shown && (element.hidden = !shown);
  const searchable = (text) => text.normalize("NFKC").toLowerCase().replaceAll("−", "-");

  // A finding's own words, without those of its neighbours or of the values folded under it.
  const texts = new WeakMap();
  function textOf(finding) {
    if (!texts.has(finding)) {
      const own = [...finding.children]
        .slice(1)
        .flatMap((part) => (part.matches("td:last-child") ? [...part.childNodes] : part))
        .filter((part) => !part.matches?.(".members, .evidence"));
      const text = searchable(own.map((part) => part.textContent).join("\n"));
      // A figure is found whether or not its digits are typed in groups.
      texts.set(finding, `${text}\n${text.replace(/(?<=\d) (?=\d)/g, "")}`);
    }
    return texts.get(finding);
  }

  function matcher() {
    const { q, work, table, verdict, cause, decision } = form().elements;
    const words = searchable(q.value).match(/(?:line|p\.|row|col\.) \d+|\S+/g) ?? [];
    const sections = new Set();
    for (const group of all("optgroup", table)) {
      show(group, !work.value || group.dataset.work === work.value);
      if (group.hidden && table.selectedOptions[0]?.parentNode === group) table.value = "";
    }
    for (const option of all("optgroup:not([hidden]) option", table)) {
      if (!table.value || option.selected) sections.add(option.dataset.section);
    }
    const [wanted, kind, decided] = [verdict.value, cause.selectedOptions[0]?.dataset.cause, decision.value];
    return (finding) => {
      const [section, ownKind] = finding.getAttribute("data-in").split(" ");
      return (
        sections.has(section) &&
        (!wanted || finding.dataset.verdict === wanted) &&
        (!kind || ownKind === kind) &&
        (!decided || (finding.dataset.decision || "open") === decided) &&
        words.every((word) => textOf(finding).includes(word))
      );
    };
  }

  // Entries are dealt out again into the same batches, which the browser sets only when in view.
  function sort(order) {
    const list = document.getElementById("findings");
    if ((list.dataset.order ?? "") === order) return;
    list.dataset.order = order;
    const batches = all(".entries").map((batch) => [batch, batch.childElementCount]);
    const keyed = all(".entries > li").map((entry) => {
      const [place, size] = entry.dataset.sort.split(" ");
      return [{ place: +place, size: -size }[order] ?? +entry.firstChild.textContent, entry];
    });
    const entries = keyed.sort(([a], [b]) => a - b).map(([, entry]) => entry);
    batches.forEach(([batch]) => batch.replaceChildren());
    batches.forEach(([batch, length]) => batch.append(...entries.splice(0, length)));
  }

  // An entry stays when any of its values matches, and keeps all of them when its head does.
  function hideOthers(matches) {
    const matching = new Set(all(".finding").filter(matches));
    const heads = new Set(all(".members .finding").filter((row) => matching.has(row)).map(headOf));
    for (const finding of all(".finding")) {
      show(finding, matching.has(finding) || heads.has(finding) || matching.has(headOf(finding)));
    }
    return matching;
  }
  const headOf = (finding) => finding.closest("li.finding");

  let opened = [];
  function unfoldMatches(matching) {
    opened.forEach((fold) => (fold.open = false));
    const folds = [...matching]
      .filter((finding) => !matching.has(headOf(finding)))
      .map((finding) => finding.closest("details:not([open])"));
    opened = [...new Set(folds)].filter(Boolean);
    opened.forEach((fold) => (fold.open = true));
  }

  function tidyGroups(narrowed) {
    for (const group of all("#findings :is(.entries, .group)")) {
      const shown = all(".finding:not([hidden], .members *)", group).length;
      show(group, shown > 0 || !narrowed);
      if (group.matches(".far")) group.style.containIntrinsicHeight = `auto ${shown * ENTRY_HEIGHT_REM}rem`;
      const count = group.matches(".tier") && group.querySelector(".count");
      if (!count) continue;
      count.dataset.total ??= count.textContent;
      count.textContent = (narrowed ? `${shown.toLocaleString("en")} of ` : "") + count.dataset.total;
    }
  }

  function apply() {
    if (!form()) return;
    form().hidden = false;
    const matches = matcher();
    const narrowed = [...filters().keys()].some((name) => name !== "sort");
    sort(form().elements.sort.value);
    const matching = hideOthers(matches);
    const onlyFolded = !document.querySelector("li.finding:not([hidden])");
    unfoldMatches(narrowed && (matching.size <= FEW || onlyFolded) ? matching : new Set());
    tidyGroups(narrowed);
    const found = matching.size === 1 ? "1 value matches" : `${matching.size.toLocaleString("en")} values match`;
    form().querySelector("output").textContent = narrowed ? `${found}.` : "";
    form().querySelector("[type=reset]").hidden = !narrowed;
  }

  function fill(values) {
    for (const field of all("[name]", form())) {
      field.value = values.get(field.name) ?? "";
      if (field.selectedIndex < 0) field.value = "";
    }
    apply();
  }

  function changed() {
    apply();
    history.replaceState(null, "", `#${filters()}`);
    const list = document.getElementById("findings");
    if (list.getBoundingClientRect().top < 0) list.scrollIntoView();
  }

  function follow(fragment) {
    if (form() && fragment.includes("=")) {
      fill(new URLSearchParams(fragment.slice(1)));
      return kensan.visit(document.getElementById("findings"));
    }
    const target = document.getElementById(fragment.slice(1));
    if (!target) return;
    if (form() && target.closest("[hidden]")) fill(new URLSearchParams({ sort: form().elements.sort.value }));
    kensan.visit(target);
  }

  addEventListener("input", (event) => event.target.closest("#filters") && changed());
  addEventListener("reset", (event) => {
    if (event.target !== form()) return;
    event.preventDefault();
    all("[name]:not([name=sort])", form()).forEach((field) => (field.value = ""));
    changed();
    form().elements.q.focus();
  });
  addEventListener("submit", (event) => event.target === form() && event.preventDefault());
  addEventListener("hashchange", () => follow(location.hash));
  // A link to where the address already points raises no hashchange.
  addEventListener("click", (event) => {
    if (event.target.closest("a")?.getAttribute("href") === location.hash) follow(location.hash);
  });

  kensan.filter = apply; // for a script that has changed the findings
  if (form()) form().hidden = false;
  follow(location.hash);
})();
