// The tree that folds. Only the rows in view are in the document, so its size does not matter.

// As in the style sheet.
const ROW_HEIGHT = 24;
const INDENT = 12;
// Rows that are drawn beyond each end of the view, and that are open at the start.
const MARGIN = 8;
const FIRST_ROWS = 60;

const [tree, rowsElement, find] = ["tree", "rows", "find"].map((id) => document.getElementById(id));

const kind = (node) => ({ theorem: "theorem", lemma: "lemma", assumed: "lemma" })[node.rule] ?? "step";
const address = (node) => `${kind(node)}:${node.name}`;
const byAddress = new Map(data.nodes.map((node) => [address(node), node]));

const roots = data.nodes.filter((node) => kind(node) === "theorem").map((node) => newPlace(node, null));
const lemmas = data.nodes.filter((node) => kind(node) === "lemma");
const library = { name: `${lemmas.length} in all`, rule: "lemmas", kids: lemmas, about: [], parts: [], size: 0 };
if (lemmas.length > 0) roots.push(newPlace(library, null));

let visible = [];
let chosen = roots[0];

// Visits places in the order of their rows, and goes below those for which `enter` is true.
function walk(places, enter) {
  const waiting = [...places].reverse();
  while (waiting.length > 0) {
    const place = waiting.pop();
    if (enter(place)) for (const kid of [...kidsOf(place)].reverse()) waiting.push(kid);
  }
}

function relist() {
  visible = [];
  walk(roots, (place) => {
    place.row = visible.push(place) - 1;
    return place.open;
  });
  rowsElement.style.height = `${visible.length * ROW_HEIGHT}px`;
}

function drawRow(place, outdent) {
  const { node } = place;
  const row = element("div", { id: `row-${place.row}`, place });
  const siblings = place.parent?.kids ?? roots;
  const aria = { level: place.depth + 1, selected: place === chosen, setsize: siblings.length, posinset: siblings.indexOf(place) + 1 };
  if (node.kids.length > 0) aria.expanded = place.open;
  for (const [name, value] of Object.entries(aria)) row.setAttribute(`aria-${name}`, value);
  row.setAttribute("role", "treeitem");
  row.style.top = `${place.row * ROW_HEIGHT}px`;
  row.style.paddingLeft = `${4 + outdent(place.depth)}px`;
  row.append(element("span", { className: "fold" }), element("span", { className: `rule ${node.rule}` }, node.rule));
  if (node.type === undefined) {
    row.append(element("code", {}, node.name));
  } else {
    const type = element("span", { className: "type" }, ` : ${data.words[node.type][1]}`);
    row.append(element("code", {}, brief(node, 30), type), element("small", {}, node.name));
  }
  return row;
}

function drawRows() {
  const first = Math.max(0, Math.floor(tree.scrollTop / ROW_HEIGHT) - MARGIN);
  const shown = visible.slice(first, first + Math.ceil(tree.clientHeight / ROW_HEIGHT) + 2 * MARGIN);
  // Deep rows move left and close up, so that they keep room for their text.
  const depths = [...new Set(shown.map((place) => place.depth))].sort((a, b) => a - b);
  const step = Math.min(INDENT, (0.4 * tree.clientWidth) / depths.length);
  rowsElement.replaceChildren(...shown.map((place) => drawRow(place, (depth) => step * depths.indexOf(depth))));
  if (shown.includes(chosen)) tree.setAttribute("aria-activedescendant", `row-${chosen.row}`);
  else tree.removeAttribute("aria-activedescendant");
}

function choose(place) {
  chosen = place;
  for (let above = place.parent; above; above = above.parent) above.open = true;
  relist();
  const top = place.row * ROW_HEIGHT;
  tree.scrollTop = Math.min(top, Math.max(tree.scrollTop, top + ROW_HEIGHT - tree.clientHeight));
  drawRows();
  describe(place);
}

function toggle(place) {
  place.open = !place.open && place.node.kids.length > 0;
  choose(place);
}

// A node that stands in several places is opened in the first alone.
function openAll(places, most = Infinity) {
  const opened = new Set();
  walk(places, (place) => {
    if (opened.size >= most || opened.has(place.node)) return false;
    opened.add(place.node);
    return (place.open = place.node.kids.length > 0);
  });
}

function placeOf(node) {
  const seen = new Set();
  let found;
  walk(roots, (place) => {
    if (place.node === node) found ??= place;
    return !found && !seen.has(place.node) && seen.add(place.node);
  });
  return found;
}

function followAddress() {
  const node = byAddress.get(location.hash.slice(1).replaceAll("%27", "'").replaceAll("%22", '"'));
  if (!node) return;
  const place = chosen.node === node ? chosen : placeOf(node);
  if (kind(node) === "theorem") openAll([place], FIRST_ROWS);
  choose(place);
  tree.scrollTop = (place.row - 2) * ROW_HEIGHT;
  document.getElementById("explorer").scrollIntoView({ block: "nearest" });
  tree.focus({ preventScroll: true });
}

const page = () => Math.floor(tree.clientHeight / ROW_HEIGHT) - 1;
const move = (rows) => choose(visible[Math.max(0, Math.min(visible.length - 1, chosen.row + rows))]);
const keys = new Map(Object.entries({
  ArrowDown: () => move(1),
  ArrowUp: () => move(-1),
  PageDown: () => move(page()),
  PageUp: () => move(-page()),
  Home: () => move(-Infinity),
  End: () => move(Infinity),
  ArrowRight: () => (chosen.open ? move(1) : toggle(chosen)),
  ArrowLeft: () => (chosen.open ? toggle(chosen) : choose(chosen.parent ?? chosen)),
  Enter: () => toggle(chosen),
  " ": () => toggle(chosen),
  "*": () => (openAll([chosen]), choose(chosen)),
  "/": () => find.focus(),
}));

tree.addEventListener("keydown", (event) => {
  if (!keys.has(event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  keys.get(event.key)();
});
tree.addEventListener("click", ({ target }) => {
  const place = target.closest("[role=treeitem]")?.place;
  if (place) (target.className === "fold" ? toggle : choose)(place);
});
tree.addEventListener("scroll", drawRows);
window.addEventListener("resize", drawRows);
window.addEventListener("hashchange", followAddress);

document.addEventListener("click", ({ target }) => {
  if (target.place && target.closest("#program")) choose(target.place);
  const link = target.closest("a");
  if (!link || !byAddress.has(link.getAttribute("href").slice(1))) return;
  // So that Back returns to the step that cited a lemma, and a link works a second time.
  if (chosen.node !== library) history.replaceState(null, "", `#${address(chosen.node)}`);
  if (link.hash === location.hash) followAddress();
});
document.getElementById("open-all").addEventListener("click", () => (openAll(roots), choose(chosen)));
document.getElementById("fold-all").addEventListener("click", () => {
  walk(roots, (place) => ((place.open = false), place.kids !== null));
  while (chosen.parent) chosen = chosen.parent;
  choose(chosen);
});
find.addEventListener("input", () => find.setCustomValidity(""));
find.addEventListener("keydown", ({ key }) => {
  const name = find.value.trim();
  if (key !== "Enter" || name === "") return;
  const node = data.nodes.find((it) => it.name === name) ?? data.nodes.find((it) => it.name.includes(name));
  find.setCustomValidity(node ? "" : "No step or lemma has that name");
  if (!find.reportValidity()) return;
  choose(placeOf(node));
  tree.focus();
});

const theme = document.getElementById("theme");
theme.addEventListener("click", () => {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
});

theme.hidden = document.getElementById("explorer").hidden = false;
openAll([chosen], FIRST_ROWS);
choose(kidsOf(chosen)[0]);
followAddress();
