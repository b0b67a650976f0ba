// Loaded before the page is painted, so that a chosen theme never flashes.
(() => {
  const root = document.documentElement;
  const chosen = localStorage.getItem("theme");
  if (chosen) root.dataset.theme = chosen;

  document.addEventListener("click", event => {
    if (!event.target.closest("[data-action=theme]")) return;
    const present = root.dataset.theme ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
    localStorage.setItem("theme", root.dataset.theme = present === "dark" ? "light" : "dark");
  });
})();
