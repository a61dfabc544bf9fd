// The page around the listing: the verdict, the stepper and the machine's state.

const MOST_CELLS = 96; // of one list; the rest is elided
const PLAY_MILLISECONDS = 320;
const FLAG_NAMES = ["Z", "C", "N"];

const byId = (id) => document.getElementById(id);
const plural = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const playbacks = data.runs.map((run) => new Playback(run));
let playback = playbacks[0];
let timer = 0;

const listing = new Listing(playbacks, (line) => {
  const next = playback.findLine(line, 1);
  const position = next < 0 ? playback.lines.indexOf(line) : next;
  if (position > 0) goTo(position);
});

function formatWord(value) {
  const { bits, isSigned } = data.machine;
  const range = 2 ** bits;
  const base = byId("base").value;
  if (value >= range || value < -range / 2) return String(value); // wider than the machine's usual word
  const word = value < 0 ? value + range : value;
  if (base === "hex") return "0x" + word.toString(16).toUpperCase().padStart(Math.ceil(bits / 4), "0");
  if (base === "binary") return word.toString(2).padStart(bits, "0").replace(/\B(?=(.{4})+$)/g, " ");
  if (base === "text" && word >= 32 && word < 127) return `'${String.fromCharCode(word)}'`;
  if (base === "unsigned") return String(word);
  return String(isSigned || word < range / 2 ? value : word - range);
}

function showVerdict() {
  const { status, verification, method, scope, length, tier } = data.verdict;
  const { name, rules } = data.machine;
  const isCorrect = status === "correct";
  const level = isCorrect ? verification : status;
  const claims = {
    proved: `Right on every input (${method}).`,
    bounded: `Proved for ${scope}; tested on the rest.`,
    tested: `Right on every test, but not proved: ${scope}.`,
    unknown: `Not decided: ${scope}.`,
  };
  document.title = `${data.name}: ${level}`;
  byId("name").textContent = data.name;
  byId("description").textContent = data.description;
  byId("file").textContent = data.file;
  byId("verdict").textContent = isCorrect ? `correct, ${level}` : level;
  byId("verdict").className = level;
  const facts = [plural(length, "instruction"), tier, rules ? `${name}, ${rules} rules` : name, claims[level]];
  byId("facts").append(...facts.filter(Boolean).map((fact) => element("span", "", fact)));
}

function link(text, position) {
  const button = element("button", "link", text);
  button.addEventListener("click", () => goTo(position));
  return button;
}

function describeProblem() {
  const { run, problem, outputs } = playback;
  if (problem.output !== undefined) {
    const which = `Output ${problem.output + 1} is ${formatWord(outputs[problem.output].value)}`;
    const expected = run.expected[problem.output];
    if (expected !== undefined) return `${which}, but should be ${formatWord(expected)}.`;
    return `${which}, but the program should write ${run.expected.length ? `only ${plural(run.expected.length, "value")}` : "nothing"}.`;
  }
  if (run.ending) return run.ending;
  if (run.isCut) return "The output goes wrong after the steps that this page holds.";
  return `The program stops after ${plural(outputs.length, "output")}, but should write ${run.expected.length}.`;
}

function showProblem() {
  const { run, problem, overflows, stepNumbers, lines, end } = playback;
  const place = (position) => `step ${stepNumbers[position].toLocaleString("en")}, line ${lines[position]}`;
  const parts = [];
  if (problem) {
    parts.push(element("strong", "", describeProblem()));
    if (problem.position) parts.push(" See ", link(place(problem.position), problem.position), ".");
    const overflow = overflows.findLast((position) => position <= problem.position);
    if (overflow) parts.push(" Before that, a result overflows at ", link(place(overflow), overflow), ".");
  }
  if (run.noAnswer) parts.push(" ", run.noAnswer);
  if (run.isCut) parts.push(` This page holds the first ${plural(stepNumbers[end], "step")} of ${run.stepCount.toLocaleString("en")}.`);
  byId("problem").replaceChildren(...parts);
  byId("problem").hidden = !parts.length;
  byId("problem").classList.toggle("wrong", Boolean(problem));
}

function describeEvent(kind, a, b) {
  const [x, y] = [formatWord(a), formatWord(b ?? 0)];
  const range = 2 ** data.machine.bits;
  const wrap = (value) => ((((value + range / 2) % range) + range) % range) - range / 2;
  const target = a ? `line ${a}` : "the end";
  return {
    read: `reads ${x}`,
    load: `loads ${y} from @${a}`,
    pop: `pops ${x}`,
    difference: `${x} − ${b < 0 && y[0] === "-" ? `(${y})` : y} = ${formatWord(wrap(a - b))}`,
    comparison: `${a} ${a < b ? "<" : a > b ? ">" : "="} ${b}`,
    register: `${data.machine.registers[a]} = ${y}`,
    flag: `${FLAG_NAMES[a]} = ${b}`,
    overflow: `${byId("base").value === "signed" ? "" : "signed "}overflow: ${a} does not fit`,
    store: `stores ${y} at @${a}`,
    push: `pushes ${x}`,
    depth: `stack depth ${a}`,
    output: `writes ${x}`,
    jump: `jumps to ${target}`,
    stay: "does not jump",
    call: `calls ${target}`,
    return: `returns to ${target}`,
  }[EVENT_NAMES[kind]];
}

function showStep() {
  const { position, end, lines, stepNumbers, run, problem } = playback;
  const parts = [];
  if (position) parts.push(element("code", "", splitLine(data.lines[lines[position] - 1] ?? "")[1].trim()));
  else parts.push(element("span", "quiet", "Nothing has run yet. Step forward, or drag the slider."));
  playback.eachEvent(position, (kind, a, b) => parts.push(element("span", `event ${EVENT_NAMES[kind]}`, describeEvent(kind, a, b))));
  if (position === problem?.position) parts.push(element("span", "event fault", describeProblem()));
  else if (position === end && !run.isCut) parts.push(element("span", `event ${run.faulted ? "fault" : ""}`, run.faulted ? run.ending : "the run ends"));
  byId("step").replaceChildren(...parts);
  const [now, all] = [stepNumbers[position], stepNumbers[end]].map((step) => step.toLocaleString("en"));
  byId("position").replaceChildren("step ", element("b", "", now), ` of ${all}`);
  byId("position").style.minWidth = `${2 * all.length + 7}ch`;
  byId("slider").value = position;
  byId("slider").setAttribute("aria-valuetext", `step ${now} of ${all}`);
  byId("first").disabled = byId("back").disabled = !position;
  byId("last").disabled = byId("forward").disabled = position === end;
}

// One value in a box. A value with a `position` leads to the step that made it.
function cell({ name, pointers = [], value, position, style = "", below }) {
  const made = element(position ? "button" : "span", `cell ${style}`);
  if (name !== undefined) made.append(element("small", "name", name));
  made.append(element("span", "value", value === undefined || value === null ? "·" : formatWord(value)));
  if (pointers.length) made.append(element("small", "pointer", pointers.join(" ")));
  if (below !== undefined) made.append(element("small", "below", below));
  if (position) {
    made.title = `Go to step ${playback.stepNumbers[position]}`;
    made.classList.toggle("changed", position === playback.position);
    made.addEventListener("click", () => goTo(position));
  }
  return made;
}

// Shows items 0 to count - 1, or of a long list those around `focus`.
function showCells(id, count, focus, make, empty) {
  const half = MOST_CELLS / 2;
  const first = Math.max(0, Math.min(count - MOST_CELLS, (Math.round(focus / half) - 1) * half));
  const end = Math.min(count, first + MOST_CELLS);
  const elided = (number) => (number ? [element("span", "quiet", `${number.toLocaleString("en")} more`)] : []);
  const cells = Array.from({ length: end - first }, (_, i) => cell(make(first + i)));
  byId(id).replaceChildren(...elided(first), ...cells, ...elided(count - end));
  if (!count) byId(id).append(element("span", "quiet", empty));
}

function showStreams() {
  const { run, reads, outputs, readCount, outputCount } = playback;
  const inputCell = (i) => ({ value: run.stream[i], position: reads[i], style: i < readCount ? "done" : "waiting" });
  showCells("input", run.stream.length, readCount, inputCell, "none");
  const outputCell = (i) => {
    const expected = run.expected[i];
    const below = run.noAnswer ? undefined : expected === undefined ? "none" : formatWord(expected);
    if (i >= outputCount) return { below, position: outputs[i]?.position, style: "waiting" };
    const style = run.noAnswer ? "done" : sameWord(outputs[i].value, expected) ? "right" : "wrong";
    return { ...outputs[i], below, style };
  };
  showCells("output", Math.max(run.expected.length, outputCount), outputCount, outputCell, "none");
}

function showRegisters() {
  const { run, registers, position, end, flags } = playback;
  const used = playback.usedRegisters | data.machine.namedRegisters;
  const shown = [...registers.keys()].filter((i) => (used >> i) & 1 || run.results[i] !== null);
  const registerCell = (k) => {
    const i = shown[k];
    const result = run.results[i];
    const isJudged = result !== null && position === end && !run.isCut && !run.faulted;
    const style = isJudged ? (sameWord(result, registers[i].value) ? "right" : "wrong") : "";
    return { ...registers[i], name: data.machine.registers[i], style, below: result === null ? undefined : `expected ${formatWord(result)}` };
  };
  showCells("registers", shown.length, 0, registerCell, "none in use");
  let changed = 0;
  playback.eachEvent(position, (kind, bit) => (changed |= kind === EVENT.flag ? 1 << bit : 0));
  const flag = (name, bit) => element("span", `flag ${(flags >> bit) & 1 ? "set" : ""} ${(changed >> bit) & 1 ? "changed" : ""}`, `${name}=${(flags >> bit) & 1}`);
  byId("flags").replaceChildren(...FLAG_NAMES.map(flag).filter((_, bit) => (data.machine.flags >> bit) & 1));
}

function showStorage() {
  const { stack, memory, addresses, firstCells, position, lastAddress } = playback;
  showCells("stack", stack.length, stack.length, (i) => stack[i] ?? {}, "empty");
  byId("depth").textContent = stack.length ? `${stack.length} deep, top last` : "";
  const loaded = new Set();
  playback.eachEvent(position, (kind, address) => kind === EVENT.load && loaded.add(address));
  // A few cells keep their places from the start. Of many, only those met so far are worth the room.
  const shown = addresses.length > MOST_CELLS / 3 ? addresses.filter((address) => memory.has(address)) : addresses;
  const memoryCell = (i) => {
    const address = shown[i];
    const style = loaded.has(address) ? "loaded" : memory.has(address) ? "" : "waiting";
    const pointers = data.machine.registers.filter((_, k) => (data.machine.pointers >> k) & 1 && playback.registers[k].value === address);
    return { name: `@${address}`, pointers, value: firstCells.get(address), ...memory.get(address), style };
  };
  showCells("memory", shown.length, shown.indexOf(lastAddress), memoryCell, "none yet");
  byId("memory-range").textContent = `${plural(addresses.length, "cell")} in use`;
}

// Plots the line that runs against time, so that each round of a loop is one tooth.
function drawCourse() {
  const canvas = byId("course");
  const { lines, end, outputs, problem } = playback;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  const colour = (name) => getComputedStyle(canvas).getPropertyValue(name);
  const code = [...listing.isCode].sort((a, b) => a - b);
  const heights = new Map(code.map((line, i) => [line, 5 + ((height - 16) * i) / Math.max(1, code.length - 1)]));
  const across = (position) => 7 + ((width - 14) * position) / Math.max(1, end);
  pen.strokeStyle = pen.fillStyle = colour("--course");
  pen.lineJoin = "round";
  pen.lineWidth = 1.25;
  if (end < width) {
    for (let position = 0; position <= end; position++) {
      const y = heights.get(lines[position || 1]);
      if (y === undefined) continue;
      pen.lineTo(across(position), y);
      if (position && end < width / 8) pen.fillRect(across(position) - 1.5, y - 1.5, 3, 3);
    }
    pen.stroke();
  } else {
    pen.globalAlpha = 0.5;
    // With several steps to a pixel, each column spans the lines that ran in it.
    for (let position = 1; position <= end; ) {
      const x = Math.floor(across(position));
      let [top, bottom] = [height, 0];
      for (; position <= end && across(position) < x + 1; position++) {
        top = Math.min(top, heights.get(lines[position]) ?? top);
        bottom = Math.max(bottom, heights.get(lines[position]) ?? bottom);
      }
      pen.fillRect(x, top, 1, bottom - top + 1);
    }
  }
  pen.globalAlpha = 1;
  pen.fillStyle = colour("--right");
  for (const x of new Set(outputs.map(({ position }) => Math.round(across(position))))) pen.fillRect(x - 1.5, height - 7, 3, 5);
  pen.fillStyle = colour("--wrong");
  if (problem) pen.fillRect(across(problem.position) - 1.5, 0, 3, height);
}

function show() {
  showStep();
  showStreams();
  showRegisters();
  showStorage();
  listing.show(playback);
}

function pause() {
  clearInterval(timer);
  timer = 0;
  byId("play").classList.remove("playing");
}

function goTo(position) {
  pause();
  playback.seek(Math.max(0, Math.min(playback.end, position)));
  show();
}

function togglePlay() {
  if (timer) return pause();
  if (playback.position === playback.end) goTo(0);
  byId("play").classList.add("playing");
  timer = setInterval(() => {
    playback.seek(Math.min(playback.position + 1, playback.end));
    show();
    if (playback.position === playback.end || playback.position === playback.problem?.position) pause();
  }, PLAY_MILLISECONDS);
}

function chooseRun(index) {
  playback = playbacks[index];
  const { run, problem } = playback;
  [...byId("runs").children].forEach((tab, i) => tab.setAttribute("aria-pressed", i === index));
  byId("slider").max = playback.end;
  byId("input-row").hidden = !run.stream.length;
  byId("output-row").hidden = !run.expected.length && !playback.outputs.length && run.results.some((value) => value !== null);
  byId("streams").hidden = byId("input-row").hidden && byId("output-row").hidden;
  byId("expected-label").hidden = Boolean(run.noAnswer);
  byId("stack-card").hidden = !playback.usesStack;
  byId("memory-card").hidden = !playback.addresses.length;
  showProblem();
  goTo(problem ? problem.position : 0);
  drawCourse();
}

function onKey(event) {
  const goToLine = (direction) => {
    const position = playback.findLine(playback.lines[playback.position], direction);
    if (position > 0) goTo(position);
  };
  const stride = event.shiftKey ? 10 : 1;
  const action = {
    ArrowLeft: () => goTo(playback.position - stride),
    ArrowRight: () => goTo(playback.position + stride),
    Home: () => goTo(0),
    End: () => goTo(playback.end),
    "[": () => goToLine(-1),
    "]": () => goToLine(1),
    " ": togglePlay,
  }[event.key];
  const isTaken = event.target.tagName === "SELECT" || (event.key === " " && event.target.matches("button:focus-visible"));
  if (!action || isTaken || event.metaKey || event.ctrlKey !== event.altKey) return;
  event.preventDefault();
  action();
}

function start() {
  showVerdict();
  data.runs.forEach((run, i) => {
    const mark = run.noAnswer && run.passed ? "" : run.passed ? "right" : "wrong";
    const tab = element("button", mark, element("b", "", run.title), element("code", "", run.input ?? "no input"));
    tab.addEventListener("click", () => chooseRun(i));
    byId("runs").append(tab);
  });
  const clicks = {
    first: () => goTo(0),
    back: () => goTo(playback.position - 1),
    play: togglePlay,
    forward: () => goTo(playback.position + 1),
    last: () => goTo(playback.end),
    theme: () => {
      document.documentElement.classList.toggle("inverted");
      drawCourse();
    },
  };
  for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener("click", action);
  byId("base").value = data.machine.isSigned && !data.prefersUnsigned ? "signed" : "unsigned";
  byId("base").addEventListener("change", () => {
    byId("base").blur(); // gives the arrow keys back to the stepper
    showProblem();
    show();
  });
  byId("slider").addEventListener("input", () => goTo(Number(byId("slider").value)));
  addEventListener("keydown", onKey);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawCourse);
  new ResizeObserver(drawCourse).observe(byId("course"));
  chooseRun(0);
}

start();
