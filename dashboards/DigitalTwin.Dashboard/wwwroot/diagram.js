// Moves and zooms the diagram in the browser, and tells the server only which component was picked.
window.diagram = (() => {
  const smallestView = 360;
  const view = svg => svg.viewBox.baseVal;
  const whole = svg => svg.dataset.whole.split(" ").map(Number);
  const set = (svg, x, y, width, height) => {
    svg.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
    scaleSigns(svg);
  };
  const pointAt = (svg, event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());

  // Faults stay visible however far out the view is.
  function scaleSigns(svg) {
    const scale = svg.getScreenCTM()?.a || 1;
    svg.style.setProperty("--sign-scale", Math.max(1, 0.8 / scale));
    svg.classList.toggle("distant", scale < 0.4);
  }

  function zoom(svg, factor, centre) {
    const { x, y, width, height } = view(svg);
    const about = centre ?? { x: x + width / 2, y: y + height / 2 };
    factor = Math.min(Math.max(factor, smallestView / 2 / width), 1.5 * whole(svg)[2] / width);
    set(svg, about.x - (about.x - x) * factor, about.y - (about.y - y) * factor, width * factor, height * factor);
  }

  function frame(svg, parts) {
    if (parts.length === 0) return set(svg, ...whole(svg));
    const range = key => parts.map(part => Number(part.dataset[key])).reduce(([low, high], at) => [Math.min(low, at), Math.max(high, at)], [Infinity, -Infinity]);
    const [[left, right], [top, bottom]] = [range("x"), range("y")];
    const [width, height] = [right - left + Math.min(svg.clientWidth * 0.8, 2 * smallestView), bottom - top + smallestView * 0.7];
    set(svg, (left + right - width) / 2, (top + bottom - height) / 2, width, height);
  }

  const faults = svg => [".danger", ".warning", ".doubt"].map(tone => [...svg.querySelectorAll(`.differences ${tone}`)]).find(parts => parts.length > 0) ?? [];

  const views = {
    all: svg => frame(svg, []),
    faults: svg => frame(svg, faults(svg)),
    in: svg => zoom(svg, 0.7),
    out: svg => zoom(svg, 1 / 0.7),
  };

  function attach(svg, page) {
    if (!svg) return;
    let grabbed, hasMoved;
    const move = (dx, dy) => set(svg, view(svg).x + dx, view(svg).y + dy, view(svg).width, view(svg).height);
    new ResizeObserver(() => scaleSigns(svg)).observe(svg);

    svg.addEventListener("wheel", event => {
      if (!event.ctrlKey && document.activeElement !== svg) return;
      event.preventDefault();
      zoom(svg, Math.exp(event.deltaY / 500), pointAt(svg, event));
    }, { passive: false });
    svg.addEventListener("pointerdown", event => [grabbed, hasMoved] = [{ at: pointAt(svg, event), x: event.clientX, y: event.clientY }, false]);
    svg.addEventListener("pointermove", event => {
      if (!event.buttons || !grabbed || !(hasMoved ||= Math.hypot(event.clientX - grabbed.x, event.clientY - grabbed.y) > 4)) return;
      const at = pointAt(svg, event);
      move(grabbed.at.x - at.x, grabbed.at.y - at.y);
    });
    svg.addEventListener("click", event => hasMoved || page.invokeMethodAsync("Pick", event.target.closest("[data-id]")?.dataset.id ?? null));
    svg.addEventListener("keydown", event => {
      const step = view(svg).width / 10;
      const act = {
        ArrowLeft: () => move(-step, 0), ArrowRight: () => move(step, 0), ArrowUp: () => move(0, -step), ArrowDown: () => move(0, step),
        "+": () => views.in(svg), "-": () => views.out(svg), "0": () => views.all(svg),
      }[event.key];
      if (act) event.preventDefault();
      act?.();
    });
  }

  document.addEventListener("click", event => {
    const button = event.target.closest("[data-view]");
    if (button) views[button.dataset.view](button.closest(".diagram").querySelector(".canvas svg"));
  });

  return { attach, show: (svg, id) => frame(svg, [...svg.querySelectorAll(".part")].filter(part => part.dataset.id === id)) };
})();
