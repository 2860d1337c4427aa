// A link may lead to a value that is folded away, and paper cannot be unfolded.
window.kensan = {};

kensan.unfold = (element) => {
  for (let fold; (fold = element.closest("details:not([open])")); ) fold.open = true;
};

// Go to an element as a link would, wherever it is folded, and take the keyboard along.
kensan.visit = (element) => {
  kensan.unfold(element);
  if (!element.matches("a[href]")) element.tabIndex = -1;
  element.focus({ preventScroll: true });
  // Entries near it are set only once they are in view, which can move it again.
  const settle = (frames) => {
    if (document.activeElement !== element) return;
    element.scrollIntoView({ block: "start", inline: "nearest" });
    if (frames) requestAnimationFrame(() => settle(frames - 1));
  };
  settle(3);
};

addEventListener("beforeprint", () => {
  const folds = document.querySelectorAll(":is(.members, .left-alone, .quiet, .legend-fold):not([open])");
  folds.forEach((fold) => (fold.open = true));
  addEventListener("afterprint", () => folds.forEach((fold) => (fold.open = false)), { once: true });
});
