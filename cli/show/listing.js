// The listing: the source lines, an arrow for each jump, and a band for each loop.

const LOOP_COLOURS = 4;
const LANE_WIDTH = 9; // pixels between arrows
const MOST_LANES = 10;
const BAND_WIDTH = 5;

// Text only ever reaches the page through here, as text.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function drawn(tag, attributes) {
  const made = document.createElementNS(document.getElementById("arrows").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

// Returns a line's label, instruction and comment.
function splitLine(text) {
  const marks = new Set([data.machine.comment, "#", "//", ...(data.machine.name === "nebula" ? [] : [";"])]);
  let end = 0;
  for (let quote = ""; end < text.length; end++) {
    if (quote) quote = text[end] === quote ? "" : quote;
    else if (text[end] === '"' || text[end] === "'") quote = text[end];
    else if ([...marks].some((mark) => text.startsWith(mark, end))) break;
  }
  const label = text.slice(0, end).match(/^(\s*[^\s:,"']+\s*:)*/)[0];
  return [label, text.slice(label.length, end), text.slice(end)];
}

function colouredLine(text) {
  const [label, instruction, comment] = splitLine(text);
  const [, space, mnemonic, operands] = instruction.match(/^(\s*)(\S*)(.*)$/);
  const words = operands.split(/((?<![\w.])-?\d\w*)/).map((word, i) => (i % 2 ? element("span", "literal", word) : word));
  const style = /^[%.]/.test(mnemonic) ? "directive" : "mnemonic";
  return [element("span", "label", label), space, element("span", style, mnemonic), ...words, element("span", "comment", comment)];
}

// The jumps that any run met, and those of the code that none did. Line 0 becomes the last row.
function findJumps(playbacks) {
  const jumps = new Map();
  for (const playback of playbacks) for (const [key, jump] of playback.jumps) jumps.set(key, jump);
  const met = new Set([...jumps.values()].map(({ from }) => from));
  const unmet = data.instructions
    .filter(({ line, target }) => target !== null && !met.has(line))
    .map(({ line, target, calls }) => ({ from: line, to: target, calls }));
  return [...jumps.values(), ...unmet].map((jump) => ({ ...jump, to: jump.to || data.lines.length + 1 }));
}

// A loop is a backward jump whose target leads to the jump again. Jumps to one line share a loop.
function findLoops(jumps) {
  const stops = new Set(data.instructions.filter((insn) => !insn.fallsThrough).map(({ line }) => line));
  const targets = new Map();
  for (const { from, to } of jumps) targets.set(from, [...(targets.get(from) ?? []), to]);
  const leadsTo = (start, goal) => {
    const seen = new Set([start]);
    for (const line of seen) {
      if (!stops.has(line) && line < data.lines.length) seen.add(line + 1);
      for (const next of targets.get(line) ?? []) seen.add(next);
    }
    return seen.has(goal);
  };
  const ends = new Map();
  for (const { from, to, calls } of jumps)
    if (to <= from && !calls && leadsTo(to, from)) ends.set(to, Math.max(from, ends.get(to) ?? 0));
  return [...ends].sort(([a], [b]) => a - b).map(([first, last], i) => ({ first, last, number: i + 1 }));
}

// Gives each span the lowest lane that no overlapping span has, in the order given.
function assignLanes(spans, most) {
  const lanes = [];
  for (const span of spans) {
    const clashes = (other) => other.first <= span.last && span.first <= other.last;
    const free = lanes.findIndex((lane) => !lane.some(clashes));
    span.lane = free >= 0 ? free : Math.min(lanes.length, most - 1);
    (lanes[span.lane] ??= []).push(span);
  }
  return lanes.length;
}

class Listing {
  constructor(playbacks, onChoose) {
    this.box = document.getElementById("listing");
    this.jumps = findJumps(playbacks);
    this.loops = findLoops(this.jumps);
    for (const jump of this.jumps) {
      jump.first = Math.min(jump.from, jump.to);
      jump.last = Math.max(jump.from, jump.to);
      jump.loop = this.loops.find((loop) => loop.first === jump.to && jump.to <= jump.from && !jump.calls);
    }
    const byLength = (a, b) => a.last - a.first - (b.last - b.first);
    this.arrowsWidth = 14 + LANE_WIDTH * assignLanes([...this.jumps].sort(byLength), MOST_LANES);
    const bands = assignLanes([...this.loops].sort((a, b) => byLength(b, a)), MOST_LANES);
    this.box.style.setProperty("--gutter", `${this.arrowsWidth + bands * BAND_WIDTH + 4}px`);

    this.isCode = new Set(data.instructions.map(({ line }) => line));
    for (const { totals } of playbacks) totals.forEach((total, line) => total && line && this.isCode.add(line));
    this.rows = [null];
    const lines = this.jumps.some(({ to }) => to > data.lines.length) ? [...data.lines, null] : data.lines;
    lines.forEach((text, i) => this.addRow(text, i + 1, onChoose));
    this.foldOpeningComments();
    new ResizeObserver(() => this.drawArrows()).observe(this.box);
    this.drawArrows();
  }

  addRow(text, line, onChoose) {
    const code = text === null ? element("code", "comment", "(the end)") : element("code", "", ...colouredLine(text));
    const body = element("div", "body", code);
    const loop = this.loops.find(({ first }) => first === line);
    if (loop) body.append(element("span", `tag loop${loop.number % LOOP_COLOURS}`, `loop ${loop.number}`));
    for (const remark of data.remarks) if (remark.line === line) body.append(element("span", "tag remark", remark.text));
    const relations = (data.verdict.relations ?? []).filter((relation) => relation.line === line);
    if (relations.length) {
      const list = element("div", "relations", element("span", "lead", "when a new input gets here:"));
      list.title = "The proof rests on these. They hold just before this line first uses an input value.";
      list.append(...relations.map((relation) => element("span", "", relation.text)));
      body.append(list);
    }
    const row = element("div", "row", element("span", "number", text === null ? "" : line), body, element("span", "count"));
    row.dataset.line = line;
    if (this.isCode.has(line)) {
      row.classList.add("runs");
      row.addEventListener("click", () => getSelection().isCollapsed && onChoose(line));
    }
    this.rows.push(row);
    this.box.append(row);
  }

  // c8opt's own results open with many lines of comment, which would push the program out of sight.
  foldOpeningComments() {
    const count = data.lines.findIndex((text) => splitLine(text).slice(0, 2).join("").trim());
    if (count < 4) return;
    const rows = this.rows.slice(1, count + 1);
    const button = element("button", "unfold", `show ${count} lines of comment`);
    for (const row of rows) row.hidden = true;
    button.addEventListener("click", () => {
      for (const row of rows) row.hidden = false;
      button.remove();
    });
    rows[0].before(button);
  }

  drawArrows() {
    const svg = document.getElementById("arrows");
    const top = this.box.getBoundingClientRect().top;
    const middle = (line) => this.rows[line].querySelector("code").getBoundingClientRect().top - top + 11;
    const right = this.arrowsWidth;
    svg.replaceChildren();
    for (const { first, last, lane, number } of this.loops) {
      const y = middle(first) - 9;
      const shape = { x: right + 3 + lane * BAND_WIDTH, y, width: 3, height: middle(last) + 9 - y, rx: 1.5 };
      svg.append(drawn("rect", { ...shape, class: `loop${number % LOOP_COLOURS}` }));
    }
    for (const jump of this.jumps) {
      // An arrow leaves just below the middle of a line and arrives just above it, so the two never meet.
      const [from, to] = [middle(jump.from) + 3, middle(jump.to) - 3];
      const x = right - 11 - jump.lane * LANE_WIDTH;
      const bend = Math.sign(to - from) * Math.min(5, Math.abs(to - from) / 2);
      const colour = jump.loop ? `loop${jump.loop.number % LOOP_COLOURS}` : "";
      jump.drawing = drawn("g", { class: `arrow ${colour} ${jump.calls ? "call" : ""} ${jump.isTaken ? "taken" : ""}` });
      jump.drawing.append(
        drawn("path", { class: "shaft", d: `M${right} ${from}H${x + 5}q-5 0 -5 ${bend}V${to - bend}q0 ${bend} 5 ${bend}H${right - 4}` }),
        drawn("path", { class: "head", d: `M${right + 1} ${to}l-6 -3.5v7z` }),
      );
      svg.append(jump.drawing);
    }
  }

  show(playback) {
    const { position, counts, totals, lines, problem } = playback;
    let most = 1;
    for (const line of this.isCode) most = Math.max(most, totals[line]);
    for (const line of this.isCode) {
      const row = this.rows[line];
      const count = row.lastChild;
      const text = totals[line] ? `${counts[line]} / ${totals[line]}` : "never";
      if (count.textContent !== text) count.textContent = text;
      count.style.setProperty("--total", `${(100 * totals[line]) / most}%`);
      count.style.setProperty("--done", `${(100 * counts[line]) / most}%`);
      row.classList.toggle("idle", !totals[line]);
      row.classList.toggle("current", line === lines[position]);
      row.classList.toggle("wrong", line === lines[position] && position === problem?.position);
      row.classList.toggle("next", line === lines[position + 1]);
    }
    let target = -1;
    playback.eachEvent(position, (kind, line) => {
      if (kind === EVENT.jump || kind === EVENT.call) target = line || data.lines.length + 1;
    });
    for (const jump of this.jumps) {
      jump.isTaken = jump.from === lines[position] && jump.to === target;
      jump.drawing.classList.toggle("taken", jump.isTaken);
    }
    this.keepInView(this.rows[lines[position] || lines[1]]);
  }

  // Scrolls the listing alone, never the page.
  keepInView(row) {
    if (!row) return;
    const scroller = document.getElementById("scroller");
    const margin = Math.min(48, scroller.clientHeight / 4);
    const above = row.offsetTop - margin;
    const below = row.offsetTop + row.offsetHeight + margin - scroller.clientHeight;
    scroller.scrollTop = Math.min(above, Math.max(below, scroller.scrollTop));
  }
}
