// The panel for the chosen place: its program, its judgement and its side conditions.

// Definitions that the panel lists, nearest first.
const DEFINITIONS = 40;
// A longer proof starts out folded, and is drawn when it is opened.
const PROOF_ROWS = 40;

const definitions = new Map(Object.entries(data.definitions));

function line(row) {
  const made = element("span", {});
  for (const [kind, text] of data.rows[row].slice(2).map((word) => data.words[word])) {
    if (kind === 1 && made.lastChild?.tagName === "CODE") made.lastChild.append(text);
    else if (kind === 1) made.append(element("code", {}, text));
    else if (kind === 2) made.append(element("a", { href: `#lemma:${text}` }, text));
    else made.append(text);
  }
  return made;
}

function lines(rows) {
  const block = element("div", {});
  for (const row of rows) {
    const [depth, title] = data.rows[row];
    const made = element("div", { className: "line" }, element("span", {}, title), line(row));
    made.style.paddingLeft = `${14 * Math.min(depth, 16)}px`;
    block.append(made);
  }
  return block;
}

function table(rows) {
  const list = element("dl", {});
  let last;
  for (const row of rows) {
    const title = data.rows[row][1];
    list.append(element("dt", {}, title === last ? "" : title), element("dd", {}, line(row)));
    last = title;
  }
  return list;
}

function folded(title, open, content) {
  const block = element("details", { open }, element("summary", {}, title));
  if (open) block.append(content());
  else block.addEventListener("toggle", () => block.append(content()), { once: true });
  return block;
}

// The rows that define the names in `rows`, and the names in those.
function definitionsFor(rows) {
  const [waiting, found] = [[...rows], new Set()];
  for (const row of waiting) {
    const formulas = data.rows[row].slice(2).map((word) => data.words[word]);
    for (const [, text] of formulas.filter(([kind]) => kind === 1)) {
      for (const [name] of text.matchAll(/\$[A-Z]\d+|(?:"[\w'.\\]+"|[A-Za-z_][\w'.]*)(?=\()/g)) {
        const definition = definitions.get(name);
        if (definition !== undefined && !found.has(definition)) {
          found.add(definition);
          waiting.push(definition);
        }
      }
    }
  }
  return [...found];
}

function describe(place) {
  const { node } = place;
  const panel = document.getElementById("detail");
  const rule = element("span", { className: `rule ${node.rule}` }, node.rule);
  panel.replaceChildren(element("h3", {}, rule, " ", element("code", {}, node.name)));
  panel.scrollTop = 0;
  if (hasProgram(node)) panel.append(programAround(place));
  panel.append(table(node.about));
  node.parts.forEach(([title, claim, proof], position) => {
    const number = node.parts.length > 1 && node.rule !== "theorem" ? ` ${position + 1}` : "";
    const shown = folded("Proof", proof.length <= PROOF_ROWS, () => lines(proof));
    panel.append(element("section", { className: "condition" }, element("h4", {}, title + number), lines(claim), shown));
  });
  if (node.type !== undefined && node.parts.length === 0) {
    panel.append(element("p", { className: "note" }, "This rule has no side condition."));
  }
  const used = definitionsFor([node.about, ...node.parts.flatMap(([, ...rows]) => rows)].flat());
  if (used.length > 0) {
    const list = (rows) => rows.reduce((block, row) => (block.append(element("div", {}, line(row))), block), element("dd", {}));
    panel.append(element("h4", {}, "Where"), list(used.slice(0, DEFINITIONS)));
    const rest = used.slice(DEFINITIONS);
    if (rest.length > 0) panel.append(folded(`${rest.length} more`, false, () => list(rest)));
  }
  const mark = panel.querySelector("mark");
  if (mark) {
    const block = mark.closest("pre");
    block.scrollTop = mark.getBoundingClientRect().top - block.getBoundingClientRect().top - block.clientHeight / 3;
  }
}

