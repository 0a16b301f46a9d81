// The derivation as a tree of places, and the program that it spells out.
//
// A node may be the premise of many steps, so the tree can be far larger than the data. A place is
// one occurrence of a node, and is made only when it is needed.

const data = JSON.parse(document.getElementById("data").textContent);

// The nodes of a program that are shown at once, and the columns that they get.
const WINDOW = 300;
const COLUMNS = 64;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// These rules keep the program of their premise.
const keepsProgram = (node) => ["subs", "reuse", "theorem"].includes(node.rule);
const hasProgram = (node) => node.size > 0;

for (const node of data.nodes) {
  node.kids = node.kids.map((position) => data.nodes[position]);
  const own = node.type === undefined || keepsProgram(node) ? 0 : 1;
  node.size = node.kids.reduce((size, kid) => Math.min(size + kid.size, 1e15), own);
  node.core = keepsProgram(node) ? node.kids[0].core : node;
}

function newPlace(node, parent) {
  return { node, parent, depth: parent ? parent.depth + 1 : 0, open: false, kids: null };
}

function kidsOf(place) {
  return (place.kids ??= place.node.kids.map((kid) => newPlace(kid, place)));
}

// How tightly a form holds together, and the pieces around its kids. A line may break at `null`.
function syntax(node) {
  const [open, application, atom] = [0, 1, 2];
  const kid = (position, level) => ({ position, level });
  switch (node.rule) {
    case "lam":
    case "fix":
      return [open, `${node.rule === "lam" ? "fun" : "fix"} ${node.text} ->`, null, kid(0, open)];
    case "if":
      return [open, "ifz ", kid(0, open), null, "then ", kid(1, open), null, "else ", kid(2, open)];
    case "app":
      return [application, kid(0, application), null, kid(1, atom)];
    case "succ":
    case "pred":
      return [application, `${node.rule} `, kid(0, atom)];
    default:
      return [atom, node.text];
  }
}

// The start of a node's program, in about `room` characters.
function brief(node, room, wanted = 0) {
  if (room <= 0) return "…";
  const [level, ...pieces] = syntax(node.core);
  let text = "";
  for (const piece of pieces) {
    if (text.length >= room) {
      text += text.endsWith("…") ? "" : "…";
      break;
    }
    const isKid = piece?.level !== undefined;
    text += isKid ? brief(node.core.kids[piece.position], room - text.length - 1, piece.level) : (piece ?? " ");
  }
  return level < wanted ? `(${text})` : text;
}

// At most `budget` nodes of the program at `place`, with the width that they take on one line.
function phrase(place, chosen, budget, wanted) {
  let [core, marked] = [place, place === chosen];
  while (keepsProgram(core.node)) {
    core = kidsOf(core)[0];
    marked ||= core === chosen;
  }
  const [level, ...pieces] = budget < 1 ? [2, "…"] : syntax(core.node);
  // What a small kid does not need of its share goes to the larger ones.
  const shares = new Map();
  let left = budget - 1;
  [...kidsOf(core)].sort((a, b) => a.node.size - b.node.size).forEach((kid, rank, all) => {
    shares.set(kid, Math.min(kid.node.size, left / (all.length - rank)));
    left -= shares.get(kid);
  });
  const parts = pieces.map((piece) => {
    if (piece?.level === undefined) return piece;
    const kid = kidsOf(core)[piece.position];
    return phrase(kid, chosen, shares.get(kid), piece.level);
  });
  const bracketed = level < wanted;
  const width = parts.reduce((sum, part) => sum + (part === null ? 1 : (part.width ?? part.length)), bracketed ? 2 : 0);
  return { place, marked, parts, bracketed, width, rule: core.node.rule };
}

function draw(phrase, into, cursor, indent) {
  const write = (target, text) => {
    target.append(text);
    cursor.column += text.length;
  };
  const span = element(phrase.marked ? "mark" : "span", { place: phrase.place });
  const broken = cursor.column + phrase.width > COLUMNS;
  const inner = Math.min(indent + (phrase.bracketed ? 4 : 2), COLUMNS / 2);
  if (phrase.bracketed) write(into, "(");
  into.append(span);
  phrase.parts.forEach((part, position) => {
    // A run of binders stays on one line while it fits.
    const next = phrase.parts[position + 1];
    const joins = phrase.rule !== "app" && ["lam", "fix"].includes(next?.rule) && cursor.column < COLUMNS - 16;
    if (part === null && broken && !joins) {
      span.append(`\n${" ".repeat(inner)}`);
      [cursor.column, cursor.indent] = [inner, inner];
    } else if (part?.parts) {
      draw(part, span, cursor, cursor.indent);
    } else {
      write(span, part ?? " ");
    }
  });
  if (phrase.bracketed) write(into, ")");
}

// As much of the program around `chosen` as fits the window, with its own part marked.
function programAround(chosen) {
  let top = chosen;
  while (top.parent && hasProgram(top.parent.node) && top.parent.node.size <= WINDOW) top = top.parent;
  const block = element("pre", { id: "program" });
  if (top.parent) block.append("… ");
  draw(phrase(top, chosen, WINDOW, 0), block, { column: 0, indent: 0 }, 0);
  if (top.parent) block.append(" …");
  return block;
}

