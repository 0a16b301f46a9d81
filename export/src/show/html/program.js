// The derivation as a tree of places, and the program that it spells out.
//
// A node may be the premise of many steps, so the tree can be far larger than the data. A place is
// one occurrence of a node, and is made only when it is needed.

const data = JSON.parse(document.getElementById("data").textContent);

// The nodes of a program that are shown at once, and the columns that they get.
const WINDOW = 300;
const COLUMNS = 64;

// How tightly forms hold together. The operators of a `form` lie between the first two.
const [OPEN, APPLICATION, ATOM] = [0, 100, 101];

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
  // A theorem's second kid, for its `ensures`, has the same program as its first.
  node.size = (keepsProgram(node) ? node.kids.slice(0, 1) : node.kids).reduce((size, kid) => Math.min(size + kid.size, 1e15), own);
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
  if (node.form) return node.form;
  const kid = (position, level) => ({ position, level });
  switch (node.rule) {
    case "lam":
    case "fix":
      return [OPEN, `${node.rule === "lam" ? "fun" : "fix"} ${node.text} ->`, null, kid(0, OPEN)];
    case "if":
      return [OPEN, "ifz ", kid(0, OPEN), null, "then ", kid(1, OPEN), null, "else ", kid(2, OPEN)];
    case "app":
      return [APPLICATION, kid(0, APPLICATION), null, kid(1, ATOM)];
    case "succ":
    case "pred":
      return [APPLICATION, `${node.rule} `, kid(0, ATOM)];
    default:
      return [ATOM, node.text];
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
    const isKid = piece?.level !== undefined && piece.text === undefined;
    text += isKid ? brief(node.core.kids[piece.position], room - text.length - 1, piece.level) : (piece?.text ?? piece ?? " ");
  }
  return level < wanted ? `(${text})` : text;
}

function isWithin(place, ancestor) {
  while (place.depth > ancestor.depth) place = place.parent;
  return place === ancestor;
}

// At most `budget` nodes of the program at `place`, with the width that they take on one line.
function phrase(place, chosen, budget, wanted) {
  let [core, marked] = [place, place === chosen];
  while (keepsProgram(core.node)) {
    core = kidsOf(core)[0];
    marked ||= core === chosen;
  }
  const [level, ...pieces] = budget < 1 ? [ATOM, "…"] : syntax(core.node);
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
    // The test of a `match` is shown as the value that it is about.
    if (piece.text) return { place: kid, marked: isWithin(chosen, kid), parts: [piece.text], width: piece.text.length };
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
  const isPartOf = (place, parent) => hasProgram(parent.node) && (!keepsProgram(parent.node) || place === parent.kids[0]);
  while (top.parent && isPartOf(top, top.parent) && top.parent.node.size <= WINDOW) top = top.parent;
  const block = element("pre", { id: "program" });
  if (top.parent) block.append("… ");
  draw(phrase(top, chosen, WINDOW, 0), block, { column: 0, indent: 0 }, 0);
  if (top.parent) block.append(" …");
  return block;
}

