// Drives the page of `c8opt show` in Chromium, and holds what it displays against `c8opt run --trace`.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Browser, SHIFT, findChromium } from "./browser.mjs";

const C8OPT = process.env.C8OPT ?? "build/c8opt";
if (!findChromium()) {
  console.log("show-test: skipped, since Chromium is missing");
  process.exit(0);
}
const folder = mkdtempSync(join(tmpdir(), "c8opt-page-"));
const browser = await Browser.start(findChromium());

// Runs in the page. It reads the state from the elements, as a person would, not from variables.
function displayed() {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const values = (selector) => all(selector + " .value").map((value) => Number(value.textContent));
  const named = (selector) => Object.fromEntries(all(selector).map((cell) =>
    [cell.querySelector(".name").textContent, Number(cell.querySelector(".value").textContent)]));
  return {
    step: Number(document.querySelector("#position b").textContent.replaceAll(",", "")),
    line: Number(document.querySelector(".row.current")?.dataset.line ?? 0),
    settings: { ...named("#registers .cell"), ...Object.fromEntries(all(".flag").map(
      (flag) => [flag.textContent[0], Number(flag.textContent[2])])) },
    stack: values("#stack"),
    memory: named("#memory .cell:not(.waiting)"),
    reads: values("#input .done"),
    outputs: values("#output .cell:not(.waiting)"),
    jumped: all(".arrow.taken").length > 0,
    count: document.querySelector(".row.current .count")?.textContent.split(" ")[0] ?? "0",
  };
}

// The state after one more row of a trace. `settings` are the registers and flags that have changed.
function follow(state, row) {
  const changes = " " + row.slice(42);
  const matches = (pattern) => [...changes.matchAll(new RegExp(pattern, "g"))];
  const numbers = (verb) => matches(` ${verb} (-?\\d+)`).map((match) => Number(match[1]));
  const pairs = (name) => Object.fromEntries(matches(` (${name})=(-?\\d+)`).map((match) => [match[1], Number(match[2])]));
  return {
    step: Number(row.slice(0, 6)),
    line: Number(row.slice(6, 12)),
    settings: { ...state.settings, ...pairs("\\w+") },
    stack: [...state.stack.slice(0, state.stack.length - numbers("pop").length), ...numbers("push")],
    memory: { ...state.memory, ...pairs("@\\d+") },
    reads: [...state.reads, ...numbers("read")],
    outputs: [...state.outputs, ...numbers("output")],
    jumped: /jump taken|call line/.test(changes),
  };
}

function trace(program, flags) {
  const states = [{ step: 0, line: 0, settings: {}, stack: [], memory: {}, reads: [], outputs: [], jumped: false }];
  for (const row of spawnSync(C8OPT, ["run", program, "--trace", ...flags], { encoding: "utf8" }).stderr.split("\n"))
    if (/^ *\d+ +\d+ {2}/.test(row)) states.push(follow(states.at(-1), row));
  return states;
}

function write(name, content) {
  writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  return join(folder, name);
}

async function show(spec, program, flags = [], view = {}) {
  const page = join(folder, "page.html");
  execFileSync(C8OPT, ["show", spec, program, "-q", "-o", page, "--threads", "1", ...flags]);
  await browser.open(page, view);
  assert.deepEqual(browser.requests, [pathToFileURL(page).href]);
  return page;
}

const text = (selector) => browser.evaluate((part) => document.querySelector(part).textContent, selector);
const click = (selector) => browser.evaluate((part) => document.querySelector(part).click(), selector);
const count = (selector) => browser.evaluate((part) => document.querySelectorAll(part).length, selector);

function slide(position) {
  const slider = document.getElementById("slider");
  slider.value = position;
  slider.dispatchEvent(new Event("input"));
}

async function followsTheTrace(spec, program, values, runFlags = ["--input", values]) {
  await show(spec, program, ["--input", values, "--time", "0.2"]);
  await click("#runs button:last-child");
  const states = trace(program, runFlags);
  const end = states.length - 1;
  assert.ok(end > 3);
  await browser.press("Home");
  const first = (await browser.evaluate(displayed)).settings;
  const assertAt = async (position) => {
    const state = states[position];
    const runs = states.slice(1, position + 1).filter(({ line }) => line === state.line).length;
    const expected = { ...state, settings: { ...first, ...state.settings }, count: String(runs) };
    assert.deepEqual(await browser.evaluate(displayed), expected);
  };
  for (let position = 1; position <= Math.min(end, 12); position++) {
    await browser.press("ArrowRight");
    await assertAt(position);
  }
  await browser.press("End");
  await assertAt(end);
  await browser.press("ArrowLeft");
  await assertAt(end - 1);
  await browser.press("ArrowLeft", SHIFT);
  await assertAt(Math.max(end - 11, 0));
  for (const share of [0.7, 0.2, 0.9, 0.5, 0.4]) {
    await browser.evaluate(slide, Math.round(share * end));
    await assertAt(Math.round(share * end));
  }
}

const tests = {
  async "a sort follows the trace"() {
    await followsTheTrace("specs/puzzles/sort.json", "results/puzzles/sort.asm", "4,7,-2,9,3");
    assert.ok((await count("#arrows rect")) > 0);
  },

  async "calls and the stack follow the trace"() {
    const program = "READ R0, 0\nPUSH R0\nCALL f\nPOP R1\nADD R0, R0, R1\nWRITE 0, R0\nHLT\nf:\nSTORE 9, R0\nRET\n";
    await followsTheTrace(write("twice.json", { inputs: ["x"], outputs: ["2 * x"] }), write("twice.asm", program), "21");
  },

  async "the other machines follow the trace"() {
    const programs = {
      synacor: "push r0\ncall f\npop r1\nhalt\nf: wmem 5000, r0\nrmem r0, 5000\njf r0, f\nret\n",
      risa: "store 0x4000 r0\nload r1 0x4000\ncmp r0 r1\njmpz on\nhalt\non: mov r0 r1\nhalt\n",
      nebula: "PUSH rax\nCALL f\nPOP rbx\nHALT\nf: MOV [5000], rax\nMOV rax, [5000]\nRET 0\n",
    };
    for (const [isa, program] of Object.entries(programs)) {
      const spec = write("same.json", { isa, inputs: ["x"], outputs: ["x"] });
      await followsTheTrace(spec, write("same.asm", program), "7", ["--isa", isa, "--input", "7"]);
    }
    const counter = write("count.s", JSON.parse(readFileSync("specs/sphinx/count.json")).reference.join("\n"));
    await followsTheTrace("specs/sphinx/count.json", counter, "4", ["--isa", "sphinx", "--set", "n=4"]);
  },

  async "a program may start at a line that is not its first"() {
    await show("specs/nebula/max.json", write("late.asm", ".start main\nHALT\nmain: MOV rax, 1\nHALT\n"));
    await browser.press("Home");
    for (let step = 0; step < 2; step++) await browser.press("ArrowRight");
    assert.equal(await text(".row.current .number"), "3");
  },

  async "a wrong program opens at its first wrong step"() {
    const spec = write("three.json", { inputs: [{ name: "x", min: 5, max: 5 }], outputs: ["x", "x", "x"] });
    await show(spec, write("three.asm", "READ R0, 0\nWRITE 0, R0\nMOV R1, 9\nWRITE 0, R1\nWRITE 0, R2\n"));
    assert.equal(await text("#verdict"), "wrong");
    assert.equal(await text(".row.wrong .number"), "4");
    assert.match(await text("#problem"), /Output 2 is 9, but should be 5\./);
    await click("#registers button:last-of-type");
    assert.equal(await text(".row.current .number"), "3");
    await show("specs/examples/average.json", "specs/examples/average-wrong.asm");
    assert.match(await text("#problem"), /overflows/);
  },

  async "the relations of a proof stand beside the loops"() {
    await show("specs/puzzles/rle.json", "results/puzzles/rle.asm", ["--time", "0"]);
    assert.match(await text("#facts"), /induction/);
    assert.match(await text(".row .relations"), /R\d/);
  },

  async "markup stays text"() {
    const markup = "</script><!--<img src=x onerror=\"document.title='x'\">&amp;";
    const file = markup.replaceAll("/", "") + ".asm";
    await show(write("markup.json", { name: markup, description: markup, outputs: ["0"] }), write(file, `WRITE 0, R0 ; ${markup}\n`));
    const parts = ["#name", "#description", "#file", ".row .comment"];
    assert.deepEqual(await Promise.all(parts.map(text)), [markup, markup, file, `; ${markup}`]);
    assert.equal(await count("img"), 0);
  },

  async "a run of 100,000 steps is small, and steps"() {
    const program = write("never.asm", "on:\nMUL R0, R0, 31421\nADD R0, R0, 6927\nAND R1, R0, 63\nSTORE [R1], R0\nJMP on\n");
    assert.ok(statSync(await show(write("never.json", { outputs: ["0"] }), program)).size < 5e6);
    const { registers } = JSON.parse(spawnSync(C8OPT, ["run", program, "--json"]).stdout);
    const { step, settings } = await browser.evaluate(displayed);
    assert.deepEqual([step, settings.R0], [100000, registers[0]]);
    await browser.press("ArrowLeft");
    assert.equal(await text("#position b"), "99,999");
  },

  async "it fits a phone, in light and dark"() {
    const backgrounds = new Set();
    for (const dark of [false, true]) {
      await show("specs/puzzles/rle.json", "specs/puzzles/rle.asm", ["--time", "0.2"], { width: 360, dark });
      assert.ok((await browser.evaluate(() => document.documentElement.scrollWidth)) <= 360);
      backgrounds.add(await browser.evaluate(() => getComputedStyle(document.body).backgroundColor));
    }
    assert.equal(backgrounds.size, 2);
  },
};

for (const [name, test] of Object.entries(tests)) {
  try {
    await test();
    assert.deepEqual(browser.errors.splice(0), []);
    console.log(`passed: ${name}`);
  } catch (error) {
    console.log(`FAILED: ${name}\n${error.stack}`);
    process.exitCode = 1;
  }
}
await browser.close();
rmSync(folder, { recursive: true });
