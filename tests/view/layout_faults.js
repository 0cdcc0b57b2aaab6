// Measures the graph as the browser drew it, and names what a reader would stumble on.
const faults = [];
const boxes = [...document.querySelectorAll(".node")];
const edges = [...document.querySelectorAll(".edge")];
const picture = document.querySelector("svg").getBoundingClientRect();
const frames = new Map(boxes.map((box) => [box.id, box.querySelector("rect").getBoundingClientRect()]));
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const contains = (a, b) => a.left <= b.left && b.right <= a.right && a.top <= b.top && b.bottom <= a.bottom;
const around = ({ x, y }, reach) => new DOMRect(picture.x + x - reach, picture.y + y - reach, 2 * reach, 2 * reach);

for (const box of boxes) {
  const frame = frames.get(box.id);
  if (!contains(picture, frame)) faults.push(`${box.id} is cut off`);
  if (!contains(frame, box.querySelector("text").getBoundingClientRect())) faults.push(`${box.id} overflows`);
  for (const [id, other] of frames) {
    if (id != box.id && overlap(frame, other)) faults.push(`${box.id} covers ${id}`);
  }
}
for (const edge of edges) {
  const { from, to } = edge.dataset;
  const line = edge.firstChild;
  const length = line.getTotalLength();
  if (!overlap(frames.get(from), around(line.getPointAtLength(0), 2))) faults.push(`no tail at ${from}`);
  if (!overlap(frames.get(to), around(line.getPointAtLength(length), 2))) faults.push(`no head at ${to}`);
  for (let along = 25; along < length; along += 50) {
    const spot = around(line.getPointAtLength(along), 2);
    for (const [id, frame] of frames) {
      if (contains(frame, spot)) faults.push(`${from} -> ${to} crosses ${id}`);
    }
  }
}
({ boxes: boxes.length, edges: edges.length, faults });
