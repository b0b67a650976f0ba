// Turns the mouse, touch and keyboard into moves of a diagram.

// In pixels: a press that moves less than this is a click.
const CLICK_SLOP = 4;
const WHEEL_PIXELS_FOR_E_FOLD = 400;
const STEPS_ACROSS = 10;

export function followGestures(diagram) {
  followPointers(diagram);

  // The wheel scrolls the page, unless the viewer has shown that the diagram is meant.
  diagram.addEventListener("wheel", event => {
    if (!event.ctrlKey && document.activeElement !== diagram) return;
    event.preventDefault();
    diagram.zoom(Math.exp(-event.deltaY / WHEEL_PIXELS_FOR_E_FOLD), event);
  }, { passive: false });

  diagram.addEventListener("keydown", event => {
    const step = diagram.clientWidth / STEPS_ACROSS;
    const actions = {
      ArrowLeft: () => diagram.pan(step, 0),
      ArrowRight: () => diagram.pan(-step, 0),
      ArrowUp: () => diagram.pan(0, step),
      ArrowDown: () => diagram.pan(0, -step),
      "+": () => diagram.showView("in"),
      "=": () => diagram.showView("in"),
      "-": () => diagram.showView("out"),
      0: () => diagram.showView("all"),
      Home: () => diagram.showView("incident"),
      Enter: () => diagram.pick(),
    };
    const isBrowserShortcut = event.ctrlKey || event.metaKey || event.altKey;
    if (event.key in actions && !isBrowserShortcut) {
      event.preventDefault();
      actions[event.key]();
    }
  });
}

// One pointer drags, and two also pinch.
function followPointers(diagram) {
  // By pointer id: its last event that was acted on.
  const pressed = new Map();
  let isDragging = false;
  const distance = (first, second) => Math.hypot(first.clientX - second.clientX, first.clientY - second.clientY);

  diagram.addEventListener("pointerdown", event => {
    if (event.isPrimary) {
      pressed.clear();
      isDragging = false;
    }

    pressed.set(event.pointerId, event);
  });

  diagram.addEventListener("pointermove", event => {
    const last = pressed.get(event.pointerId);
    if (!last || !event.buttons) {
      diagram.hover(event);
      return;
    }

    if (!isDragging && distance(last, event) <= CLICK_SLOP) return;
    isDragging = true;
    diagram.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, event);
    const other = [...pressed.values()].find(pointer => pointer !== event);
    if (other) {
      diagram.zoom(distance(event, other) / Math.max(1, distance(last, other)), other);
    } else {
      diagram.pan(event.clientX - last.clientX, event.clientY - last.clientY);
    }
  });

  // A click event would be lost whenever the drawing is repainted between the press and the release.
  diagram.addEventListener("pointerup", event => {
    const wasPressed = pressed.delete(event.pointerId);
    if (wasPressed && !isDragging && event.button === 0) diagram.pick(event);
  });
  diagram.addEventListener("pointercancel", event => pressed.delete(event.pointerId));
}
