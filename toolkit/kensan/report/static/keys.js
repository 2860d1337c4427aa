// Moving among the findings from the keyboard.
(() => {
  const inView = (finding) => !finding.closest("[hidden], details:not([open])");

  // Focus the next finding in a direction, from the focus or else from what is on the screen.
  function step(direction) {
    const findings = [...document.querySelectorAll(".finding")];
    if (direction < 0) findings.reverse();
    const focus = document.activeElement;
    const at = findings.indexOf(focus.closest(".finding"));
    const ahead = findings.slice(at + 1).filter(inView);
    const onScreen = () => ahead.find((finding) => finding.getBoundingClientRect().top * direction >= 0);
    const found = at >= 0 || focus.closest("#filters") ? ahead[0] : (onScreen() ?? ahead[0]);
    if (!found) return null;
    found.tabIndex = -1;
    found.focus({ preventScroll: true });
    found.scrollIntoView({ block: "nearest" });
    return found;
  }
  kensan.next = () => step(1);
  kensan.previous = () => step(-1);

  const help = () => document.getElementById("keys");
  const actions = {
    j: kensan.next,
    k: kensan.previous,
    "/": () => document.querySelector("#filters [name=q]")?.select(),
    "?": () => (help().open ? help().close() : help().showModal()),
  };

  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    const typing = event.target.matches("input, select, textarea");
    const searched = event.key === "Enter" && event.target.matches("#filters [name=q]");
    const inDialog = event.target.closest("dialog") && event.key !== "?";
    const action = searched ? kensan.next : !typing && !inDialog && actions[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  });
  addEventListener("click", (event) => event.target.closest("#show-keys") && actions["?"]());
})();
