window.kensan = {
  next() {
    const all = [...document.querySelectorAll(".finding:not([hidden])")];
    const found = all[all.indexOf(document.activeElement.closest(".finding")) + 1];
    if (found) Object.assign(found, { tabIndex: -1 }).focus();
  },
};
