// The keys of the search box. Its results are plain links, so this only moves the focus among them.
(() => {
  const field = () => document.querySelector(".search input");

  function opensSearch(event) {
    const isTyping = event.target.closest("input, select, textarea");
    const hasModifier = event.ctrlKey || event.metaKey;
    return hasModifier ? event.key === "k" : event.key === "/" && !isTyping;
  }

  // Up and down go from result to result. Right and left go between a result and its "What if" link.
  function targetOf(key, focused) {
    const row = focused.closest("li");
    switch (key) {
      case "ArrowDown":
        return row ? row.nextElementSibling?.querySelector("a") : document.querySelector(".search li a");
      case "ArrowUp":
        return row?.previousElementSibling?.querySelector("a") ?? field();
      case "ArrowRight":
        return row?.querySelector("a:last-of-type");
      case "ArrowLeft":
        return row?.querySelector("a");
      default:
        return null;
    }
  }

  document.addEventListener("keydown", event => {
    if (opensSearch(event)) {
      event.preventDefault();
      field()?.focus();
      field()?.select();
      return;
    }
    if (!event.target.closest(".search")) return;

    if (event.key === "Escape") {
      event.target.blur();
      return;
    }
    const target = targetOf(event.key, event.target);
    if (target) {
      event.preventDefault();
      target.focus();
    }
  });

  // The results show only while the box has the focus, which a click on one must therefore not take away.
  document.addEventListener("mousedown", event => {
    if (event.target.closest(".search .results")) event.preventDefault();
  });
})();
