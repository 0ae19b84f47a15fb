// Boxes as {x, y, width, height}, and outlines as the text of PAGE's points.
"use strict";

const Box = (() => {
  const area = (box) => box.width * box.height;
  const pointsOf = (text) => text.split(" ").map((point) => new DOMPoint(...point.split(",")));
  const toText = (points) => points.map(({ x, y }) => `${Math.round(x)},${Math.round(y)}`).join(" ");
  const corners = ({ x, y, width, height }) => [[0, 0], [1, 0], [1, 1], [0, 1]].map(([i, j]) => new DOMPoint(x + i * width, y + j * height));

  function spanning(points) {
    const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
    const [x, y] = [Math.min(...xs), Math.min(...ys)];
    return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
  }

  function shared(a, b) {
    const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
    const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
    return Math.max(width, 0) * Math.max(height, 0);
  }

  return {
    area, pointsOf, toText, corners, spanning,
    around: (text) => spanning(pointsOf(text)),
    moved: (points, matrix) => points.map((point) => matrix.transformPoint(point)),
    grown: ({ x, y, width, height }, by) => ({ x: x - by, y: y - by, width: width + 2 * by, height: height + 2 * by }),
    shareIn: (box, outer) => shared(box, outer) / (area(box) || 1),
    likeness: (a, b) => shared(a, b) / (area(a) + area(b) - shared(a, b) || 1),
  };
})();
