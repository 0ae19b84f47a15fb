// Zooming and moving the page: by wheel, by dragging, and with two fingers. A drag may also draw a box.
"use strict";

const Zoom = (() => {
  const DRAG_PIXELS = 5; // a shakier click is a drag
  const stage = $("stage");
  const pointers = new Map();
  let page = { width: 1, height: 1 };
  let view = { x: 0, y: 0, scale: 1 }; // the page's point at the centre, and screen pixels to one of the page
  let travelled = 0;
  let gestureAt = () => null;
  let gesture = null; // {boxTo, end}, while a drag draws a box
  let box = null;

  const fittingScale = () => 0.96 * Math.min(stage.clientWidth / page.width, stage.clientHeight / page.height) || 1;

  function look(x, y, scale) {
    view = { x: clamp(x, 0, page.width), y: clamp(y, 0, page.height), scale };
    const [width, height] = [stage.clientWidth / scale, stage.clientHeight / scale];
    stage.setAttribute("viewBox", [view.x - width / 2, view.y - height / 2, width, height].join(" "));
    if (gesture && pointers.size) drawBox([...pointers.values()].at(-1));
  }

  function fit(size = page) {
    page = size;
    look(page.width / 2, page.height / 2, fittingScale());
  }

  // The point under the pointer stays where it is.
  function by(factor, pointer) {
    const { left, top, width, height } = stage.getBoundingClientRect();
    const dx = pointer ? pointer.clientX - left - width / 2 : 0;
    const dy = pointer ? pointer.clientY - top - height / 2 : 0;
    const scale = clamp(view.scale * factor, fittingScale() / 2, fittingScale() * 40);
    const shift = 1 / view.scale - 1 / scale;
    look(view.x + dx * shift, view.y + dy * shift, scale);
  }

  // Bring a box into sight; `closely` also makes it large enough to read.
  function reveal({ x, y, width, height }, closely) {
    const seen = stage.viewBox.baseVal;
    const inSight = x >= seen.x && y >= seen.y && x + width <= seen.x + seen.width && y + height <= seen.y + seen.height;
    const readable = Math.min((0.8 * stage.clientWidth) / width, (0.6 * stage.clientHeight) / height, 3 * fittingScale());
    if (closely) look(x + width / 2, y + height / 2, Math.max(readable, fittingScale()));
    else if (!inSight) look(x + width / 2, y + height / 2, view.scale);
  }

  // A box is held in points of the picture, so that zooming does not move it.
  function pointAt({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(stage.getScreenCTM().inverse());
    return { x: clamp(x, 0, page.width - 1), y: clamp(y, 0, page.height - 1) };
  }

  function move(event) {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    pointers.set(event.pointerId, event);
    const [dx, dy] = [event.clientX - before.clientX, event.clientY - before.clientY];
    const other = [...pointers.values()].find((pointer) => pointer !== event);
    const apart = (pointer) => Math.hypot(pointer.clientX - other.clientX, pointer.clientY - other.clientY) || 1;
    travelled += Math.hypot(dx, dy);
    if (gesture) drawBox(event);
    else if (other) by(apart(event) / apart(before), other);
    else if (travelled > DRAG_PIXELS) look(view.x - dx / view.scale, view.y - dy / view.scale, view.scale);
  }

  function drawBox(event) {
    box = travelled > DRAG_PIXELS ? gesture.boxTo(pointAt(event)) : null;
    for (const side of ["x", "y", "width", "height"]) $("box").setAttribute(side, box?.[side] ?? 0);
  }

  function release(event) {
    pointers.delete(event.pointerId);
    const [ended, drawn] = [gesture, box];
    [gesture, box] = [null, null];
    $("box").setAttribute("width", 0);
    if (drawn && event.type === "pointerup") ended.end(drawn);
  }

  function wheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    by(Math.exp(-clamp(pixels * (event.ctrlKey ? 5 : 1), -200, 200) / 500), event); // Ctrl: a touchpad's pinch
  }

  stage.addEventListener("wheel", wheel, { passive: false });
  stage.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    getSelection().removeAllRanges(); // or the browser would drag the selected text, and cancel the pointer
    pointers.set(event.pointerId, event);
    gesture = gestureAt(event, pointAt(event));
    travelled = 0;
  });
  stage.addEventListener("dragstart", (event) => event.preventDefault());
  addEventListener("pointermove", move);
  for (const end of ["pointerup", "pointercancel"]) addEventListener(end, release);
  addEventListener("resize", () => look(view.x, view.y, view.scale));

  return { fit, by, reveal, look, view: () => view, onDrag: (listener) => (gestureAt = listener), dragged: () => travelled > DRAG_PIXELS };
})();
