"use strict";

const byId = (id) => document.getElementById(id);
const canvas = document.querySelector("main");
const nodes = [...canvas.querySelectorAll(".node")];
const incoming = new Map(nodes.map((node) => [node, []]));
const outgoing = new Map(nodes.map((node) => [node, []]));
for (const edge of canvas.querySelectorAll(".edge")) {
  const from = byId(edge.dataset.from);
  const to = byId(edge.dataset.to);
  outgoing.get(from).push({ edge, next: to });
  incoming.get(to).push({ edge, next: from });
}

// Marks everything that `links` lead to from `start`, and returns those nodes, nearest first.
function spread(start, links, mark) {
  const reached = new Set([start]);
  for (const node of reached) {
    for (const { edge, next } of links.get(node)) {
      edge.classList.add(mark);
      next.classList.add(mark);
      reached.add(next);
    }
  }
  reached.delete(start);
  return reached;
}

function list(id, members) {
  byId(id).replaceChildren();
  for (const node of members) {
    const button = document.createElement("button");
    const caption = document.createElement("small");
    const [, kind] = node.classList;
    button.className = kind;
    caption.textContent = node.dataset.caption;
    button.append(node.dataset.text, caption);
    button.addEventListener("click", () => {
      select(node);
      node.scrollIntoView({ block: "center", inline: "center" });
    });
    byId(id).append(button);
  }
}

function select(node) {
  for (const marked of canvas.querySelectorAll(".selected, .cause, .effect")) {
    marked.classList.remove("selected", "cause", "effect");
  }
  byId("hint").hidden = Boolean(node);
  byId("details").hidden = !node;
  if (!node) return;
  node.classList.add("selected");
  list("selection", [node]);
  list("causes", spread(node, incoming, "cause"));
  list("effects", spread(node, outgoing, "effect"));
}

canvas.addEventListener("click", (event) => select(event.target.closest(".node")));
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") select(null);
  if (event.key === "Enter" && event.target.matches(".node")) select(event.target);
});
byId("fit").addEventListener("change", (event) => canvas.classList.toggle("fit", event.target.checked));
