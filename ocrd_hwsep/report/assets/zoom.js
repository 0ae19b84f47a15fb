// Zooming and moving the page: by wheel, by dragging, and with two fingers. With Shift or a pen, a drag draws a box.
"use strict";

const Zoom = (() => {
  const DRAG_PIXELS = 5; // a shakier click is a drag
  const stage = $("stage");
  const pointers = new Map();
  let page = { width: 1, height: 1 };
  let view = { x: 0, y: 0, scale: 1 }; // the page's point at the centre, and screen pixels to one of the page
  let travelled = 0;
  let corner = null; // where a box began
  let boxDrawn = () => {};

  const fittingScale = () => 0.96 * Math.min(stage.clientWidth / page.width, stage.clientHeight / page.height) || 1;
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

  function look(x, y, scale) {
    view = { x: clamp(x, 0, page.width), y: clamp(y, 0, page.height), scale };
    const [width, height] = [stage.clientWidth / scale, stage.clientHeight / scale];
    stage.setAttribute("viewBox", [view.x - width / 2, view.y - height / 2, width, height].join(" "));
  }

  function fit(size = page) {
    page = size;
    look(page.width / 2, page.height / 2, fittingScale());
  }

  // The point under the pointer stays where it is.
  function by(factor, pointer) {
    const box = stage.getBoundingClientRect();
    const dx = pointer ? pointer.clientX - box.left - box.width / 2 : 0;
    const dy = pointer ? pointer.clientY - box.top - box.height / 2 : 0;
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

  // The corners of a box on the screen as points of the picture, clockwise from the top left.
  function corners({ left, top, right, bottom }) {
    return [[left, top], [right, top], [right, bottom], [left, bottom]].map((corner) => {
      const { x, y } = new DOMPoint(...corner).matrixTransform(stage.getScreenCTM().inverse());
      return new DOMPoint(clamp(x, 0, page.width - 1), clamp(y, 0, page.height - 1));
    });
  }

  function move(event) {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    pointers.set(event.pointerId, event);
    const [dx, dy] = [event.clientX - before.clientX, event.clientY - before.clientY];
    const other = [...pointers.values()].find((pointer) => pointer !== event);
    const apart = (pointer) => Math.hypot(pointer.clientX - other.clientX, pointer.clientY - other.clientY) || 1;
    travelled += Math.hypot(dx, dy);
    if (corner) drawBox(event);
    else if (other) by(apart(event) / apart(before), other);
    else if (travelled > DRAG_PIXELS) look(view.x - dx / view.scale, view.y - dy / view.scale, view.scale);
  }

  function drawBox({ clientX: x, clientY: y }) {
    const [left, top] = [Math.min(x, corner.clientX), Math.min(y, corner.clientY)];
    const [width, height] = [Math.abs(x - corner.clientX), Math.abs(y - corner.clientY)];
    $("box").style.cssText = `left: ${left}px; top: ${top}px; width: ${width}px; height: ${height}px`;
    $("box").hidden = travelled <= DRAG_PIXELS;
  }

  function release(event) {
    pointers.delete(event.pointerId);
    if (!$("box").hidden) boxDrawn($("box").getBoundingClientRect());
    $("box").hidden = true;
    corner = null;
  }

  function wheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    by(Math.exp(-clamp(pixels * (event.ctrlKey ? 5 : 1), -200, 200) / 500), event); // Ctrl: a touchpad's pinch
  }

  stage.addEventListener("wheel", wheel, { passive: false });
  stage.addEventListener("pointerdown", (event) => {
    if (event.button === 0) pointers.set(event.pointerId, event);
    corner = event.shiftKey || stage.dataset.pen ? event : null;
    travelled = 0;
  });
  addEventListener("pointermove", move);
  for (const end of ["pointerup", "pointercancel"]) addEventListener(end, release);
  addEventListener("resize", () => look(view.x, view.y, view.scale));

  return { fit, by, reveal, corners, onBox: (listener) => (boxDrawn = listener), dragged: () => travelled > DRAG_PIXELS };
})();
