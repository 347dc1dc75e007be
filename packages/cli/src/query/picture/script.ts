/** What the page runs. It draws a `Scene`, and puts text on the page through `textContent` alone. */
export const SCRIPT = `
const $ = (selector) => document.querySelector(selector);
const { title, width, height, packages, targets, links } = JSON.parse($("#scene").textContent);
const [svg, panel, search] = [$("svg"), $("aside"), $("#search")];
const LISTED = 200;
const view = { x: 0, y: 0, scale: 1 };
let matches = [];
let chosen;

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function draw(parent, shape, classes) {
  const group = add(parent, "g", { class: classes, transform: "translate(" + shape.x + " " + shape.y + ")" });
  add(group, "title", {}, shape.name ?? shape.caption);
  add(group, "rect", { width: shape.width, height: shape.height, rx: 5 });
  add(group, "text", { x: 12, y: 16 }, shape.caption);
  return group;
}

function curve(link) {
  const [from, to] = link.map((index) => targets[index]);
  const [x1, y1, x2, y2] = [from.x + from.width, from.y + 12, to.x, to.y + 12];
  const bend = Math.max(20, Math.min(200, Math.abs(x2 - x1) / 2));
  return ["M", x1, y1, "C", x1 + bend, y1, x2 - bend, y2, x2, y2, "m -6 -4 l 6 4 l -6 4"].join(" ");
}

function trace(id, some) {
  $(id).setAttribute("d", some.map(curve).join(" "));
}

function look(x, y, scale) {
  Object.assign(view, { x, y, scale });
  $("#view").setAttribute("transform", "translate(" + x + " " + y + ") scale(" + scale + ")");
  svg.classList.toggle("far", scale < 0.3);
}

function centre(box, scale) {
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
  look(svg.clientWidth / 2 - x * scale, svg.clientHeight / 2 - y * scale, scale);
}

function fit() {
  const scale = Math.min(1.25, svg.clientWidth / (width + 60), svg.clientHeight / (height + 60));
  centre({ x: 0, y: 0, width, height }, scale);
}

function zoom(factor, x = svg.clientWidth / 2, y = svg.clientHeight / 2) {
  const scale = Math.min(4, Math.max(0.002, view.scale * factor));
  look(x - ((x - view.x) * scale) / view.scale, y - ((y - view.y) * scale) / view.scale, scale);
}

function list(heading, indexes) {
  if (indexes.length > 0) add(panel, "h3", {}, heading + " (" + indexes.length + ")");
  for (const index of indexes.slice(0, LISTED)) add(panel, "button", {}, targets[index].name).onclick = () => visit(index);
  if (indexes.length > LISTED) add(panel, "p", {}, "and " + (indexes.length - LISTED) + " more");
}

function choose(index) {
  elements[chosen]?.classList.remove("chosen");
  elements[index]?.classList.add("chosen");
  chosen = index;
  const [uses, users] = [0, 1].map((end) => links.filter((link) => link[end] === index));
  trace("#uses", uses);
  trace("#users", users);
  panel.replaceChildren();
  if (index === undefined) {
    add(panel, "h3", {}, "Click a target for its attributes");
    add(panel, "p", {}, "Drag to move, and scroll to zoom. Arrows point to dependencies.");
    return list("Matches", matches);
  }
  const { name, kind, place, attributes } = targets[index];
  add(panel, "h2", {}, name);
  for (const text of [kind, place]) add(panel, "p", {}, text);
  const table = add(panel, "dl");
  for (const [key, value] of attributes) {
    add(table, "dt", {}, key);
    add(table, "dd", {}, value);
  }
  list("Depends on", uses.map(([, to]) => to));
  list("Used by", users.map(([from]) => from));
}

function visit(index) {
  choose(index);
  centre(targets[index], Math.max(1, view.scale));
}

function find() {
  const words = search.value.toLowerCase().split(" ").filter(Boolean);
  const isMatch = ({ name, kind }) => words.every((word) => (name + " " + kind).toLowerCase().includes(word));
  for (const index of matches) elements[index].classList.remove("match");
  matches = words.length === 0 ? [] : [...targets.keys()].filter((index) => isMatch(targets[index]));
  for (const index of matches) elements[index].classList.add("match");
  const total = targets.length + (targets.length === 1 ? " target" : " targets");
  $("#count").textContent = words.length === 0 ? total : matches.length + " of " + total;
  choose(undefined);
}

document.title = $("h1").textContent = title;
for (const shape of packages) draw($("#packages"), shape, "package");
const elements = targets.map((shape) => draw($("#targets"), shape, "target " + shape.type));
trace("#links", links);
find();
fit();

search.oninput = find;
search.onkeydown = ({ key }) => {
  if (key === "Enter" && matches.length > 0) visit(matches[(matches.indexOf(chosen) + 1) % matches.length]);
};
$("#in").onclick = () => zoom(1.5);
$("#out").onclick = () => zoom(1 / 1.5);
$("#fit").onclick = fit;
svg.onwheel = (event) => {
  event.preventDefault();
  const { left, top } = svg.getBoundingClientRect();
  zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), event.clientX - left, event.clientY - top);
};
svg.onpointerdown = (down) => {
  const start = { ...view };
  let isDrag = false;
  svg.setPointerCapture(down.pointerId);
  svg.onpointermove = ({ clientX, clientY }) => {
    const [right, lower] = [clientX - down.clientX, clientY - down.clientY];
    isDrag ||= Math.hypot(right, lower) > 4;
    if (isDrag) look(start.x + right, start.y + lower, start.scale);
  };
  svg.onlostpointercapture = () => {
    svg.onpointermove = null;
    const index = elements.indexOf(down.target.closest(".target"));
    if (!isDrag) choose(index < 0 ? undefined : index);
  };
};
`;
