// Works the pages in the current folder as a reader would. `outside.rs` makes them and runs this.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

const CHOSEN = '[role=treeitem][aria-selected="true"]';

const rowCount = (page) => page.evaluate(() => document.getElementById("rows").offsetHeight / 24);
const heading = (page) => page.innerText("#detail h3");

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

async function find(page, name) {
  await page.fill("#find", name);
  await press(page, "Enter");
}

const checks = {
  async sample(page) {
    // With the mouse.
    await page.click("[role=treeitem]:has(small:text-is('body'))");
    assert.equal(await page.innerText("#program mark"), "succ x");
    assert.equal(await page.innerText("#program"), "fun x -> succ x");
    const open = await rowCount(page);
    await page.click("[role=treeitem]:has(small:text-is('fun')) .fold");
    assert.equal(await rowCount(page), open - 2);
    assert.equal(await page.getAttribute(CHOSEN, "aria-expanded"), "false");
    await page.click("#program span:text-is('x')");
    assert.equal(await heading(page), "ax var");

    // With the keyboard.
    await page.focus("#tree");
    await press(page, "Home", "ArrowLeft", "ArrowDown", "ArrowRight", "ArrowRight");
    assert.equal(await heading(page), "subs wider");
    assert.match(await page.innerText("#detail .condition"), /1 ≤ 1 \+ hail\(n\)/);
    assert.match(await page.innerText("#detail"), /next\(n\) = if n%2 ≤ 0/);
    await press(page, "*", "ArrowDown", "ArrowDown");
    assert.equal(await heading(page), "subs tidy");

    // To a lemma and back.
    await page.click("#detail a:text-is('nothing')");
    await page.waitForSelector("#detail h3:has-text('lemma nothing')");
    await page.goBack();
    await page.waitForSelector("#detail h3:has-text('subs tidy')");

    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await background();
    await page.emulateMedia({ colorScheme: "dark" });
    assert.notEqual(await background(), light);
    await page.click("#theme");
    assert.equal(await background(), light);

    await page.setViewportSize({ width: 380, height: 700 });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 380);
  },

  async lists(page) {
    await find(page, "node");
    assert.equal(await page.innerText("#program mark"), "Node (Leaf, v, Leaf)");
    await find(page, "cons");
    assert.equal(await page.innerText("#program"), "fun h -> fun t -> h :: t");
    await page.click("article a:text-is('proof')");
    await page.waitForSelector("#detail h3:has-text('lemma length_cons')");
  },

  async cases(page) {
    await page.click("#open-all");
    await page.locator("[role=treeitem]:has(.rule.if)").first().click();
    const program = (await page.innerText("#program mark")).replace(/\s+/g, " ");
    assert.match(program, /^match (\w+) with \| Leaf -> Node \(Leaf, key, Leaf\) \| Node _ -> if key < Node\.2 \1 then/);
  },

  async hostile(page) {
    assert.match(await page.innerText("h1"), /^<img_src=x_onerror=alert\(1\)>"&/);
    assert.equal(await page.locator("img").count(), 0);
    await page.click("article a");
    await page.waitForSelector("#detail h3:has-text(\"theorem __proto__''\")");
    await find(page, "a'_b.c");
    assert.match(await page.innerText("#detail"), /constructor\(let\) = let\^2/);
  },

  async huge(page) {
    await page.click("#open-all");
    // The theorem, its step, and three premises for each `if` and one for each `reuse`.
    assert.equal(await rowCount(page), 2 + 100 * 5);
    await find(page, "s0");
    assert.equal(await page.innerText("#program mark"), "0");
  },

  async tower(page) {
    await page.click("#open-all");
    assert.equal(await rowCount(page), 10_001);
    await page.focus("#tree");
    await press(page, "End", "ArrowUp");
    assert.equal(await heading(page), "succ s1");
    assert.equal(await page.innerText("#program mark"), "succ 0");
    // What keeps it quick.
    assert.ok((await page.locator("*").count()) < 2_000);
  },

  async example(page) {
    await page.click("#open-all");
    await page.focus("#tree");
    await press(page, "Home", "ArrowDown", "ArrowDown", "ArrowDown");
    assert.equal(await page.locator("#program mark").count(), 1);
    await press(page, "PageDown", "End");
    assert.equal(await page.locator(CHOSEN).count(), 1);
  },
};

async function main() {
  const folders = process.env.PATH.split(path.delimiter);
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? folders.map((it) => path.join(it, "chromium")).find(fs.existsSync),
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });
  try {
    for (const file of fs.readdirSync(".").filter((name) => name.endsWith(".html"))) {
      const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, colorScheme: "light", offline: true });
      const [url, troubles] = [pathToFileURL(file).href, []];
      page.on("console", (message) => troubles.push(message.text()));
      page.on("pageerror", (error) => troubles.push(error.stack));
      page.on("dialog", (dialog) => troubles.push(dialog.message()));
      page.on("request", (request) => request.url() === url || troubles.push(request.url()));
      await page.goto(url);
      await checks[file.match(/^[a-z]+/)[0]](page).catch((error) => troubles.push(error.stack));
      assert.deepEqual(troubles, [], `${file}: ${troubles.join("\n")}`);
      await page.close();
    }
  } finally {
    await browser.close();
  }
  console.log("the pages work");
}

main();
