// A link may lead to a value that is folded away, and paper cannot be unfolded.
function unfold(fragment) {
  const target = document.getElementById(fragment.slice(1));
  const fold = target?.closest("details:not([open])");
  if (!fold) return;
  fold.open = true;
  target.scrollIntoView();
}

unfold(location.hash);
addEventListener("hashchange", () => unfold(location.hash));
addEventListener("click", (event) => unfold(event.target.closest("a")?.hash ?? ""));

addEventListener("beforeprint", () => {
  const folds = document.querySelectorAll("details:not([open])");
  folds.forEach((fold) => (fold.open = true));
  addEventListener("afterprint", () => folds.forEach((fold) => (fold.open = false)), { once: true });
});
