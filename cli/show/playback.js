// Plays back one recorded run. recording.c describes the format. Nothing here knows what an
// instruction means: the state is only ever changed by the recorded events.
//
// A *position* is the number of recorded steps that have been applied, so position 0 is the start.

const data = JSON.parse(document.getElementById("data").textContent);
const EVENT_NAMES = data.events.map(([name]) => name);
const EVENT = Object.fromEntries(EVENT_NAMES.map((name, kind) => [name, kind]));
const STEP_GAP = 64;

function decodeNumbers(text) {
  const digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+-";
  const values = new Uint8Array(128);
  for (let i = 0; i < digits.length; i++) values[digits.charCodeAt(i)] = i;
  const numbers = new Float64Array(text.length);
  let count = 0;
  for (let at = 0; at < text.length; ) {
    let digit = values[text.charCodeAt(at++)];
    const negative = digit & 1;
    let size = (digit & 31) >> 1;
    for (let scale = 16; digit & 32; scale *= 32) {
      digit = values[text.charCodeAt(at++)];
      size += (digit & 31) * scale;
    }
    numbers[count++] = negative ? -size - 1 : size;
  }
  return numbers.subarray(0, count);
}

class Playback {
  constructor(run) {
    this.run = run;
    this.numbers = decodeNumbers(run.steps);
    // By position: the line that led to it, the interpreter's step count, where its events start.
    this.lines = [0];
    this.stepNumbers = [0];
    this.starts = [0];
    this.totals = new Uint32Array(data.lines.length + 1);
    this.reads = []; // positions
    this.outputs = []; // {position, value}
    this.overflows = []; // positions
    this.jumps = new Map(); // each {from, to, calls}
    this.firstCells = new Map(); // address -> what it held at first, or null if never read
    this.usedRegisters = 0;
    this.usesStack = false;
    this.index();
    this.addresses = [...this.firstCells.keys()].sort((a, b) => a - b);
    this.end = this.lines.length - 1;
    this.problem = this.findProblem();
    this.rewind();
  }

  index() {
    const numbers = this.numbers;
    for (let at = 0, position = 1; at < numbers.length; position++) {
      const line = numbers[at];
      const gap = Math.floor(numbers[at + 1] / STEP_GAP);
      this.lines.push(line);
      this.stepNumbers.push(this.stepNumbers[position - 1] + (gap ? gap - 1 : 1));
      this.starts.push(at + 1);
      this.totals[line]++;
      at = this.eachEvent(position, (kind, a, b) => {
        if (kind === EVENT.register) this.usedRegisters |= 1 << a;
        else if (kind === EVENT.read) this.reads.push(position);
        else if (kind === EVENT.output) this.outputs.push({ position, value: a });
        else if (kind === EVENT.overflow) this.overflows.push(position);
        else if (kind === EVENT.push || kind === EVENT.depth) this.usesStack = true;
        else if (kind === EVENT.load || kind === EVENT.store) {
          if (!this.firstCells.has(a)) this.firstCells.set(a, kind === EVENT.load ? b : null);
        } else if (kind === EVENT.jump || kind === EVENT.stay || kind === EVENT.call) {
          const key = line * (data.lines.length + 1) + a;
          // Line 0 is the jump to the entry that an assembler may put first.
          if (line && !this.jumps.has(key)) this.jumps.set(key, { from: line, to: a, calls: kind === EVENT.call });
        }
      });
    }
  }

  // Visits the events of the step that led to the position. Returns where the next step starts.
  eachEvent(position, visit) {
    const numbers = this.numbers;
    let at = this.starts[position];
    for (let count = position ? numbers[at++] % STEP_GAP : 0; count; count--) {
      const kind = numbers[at];
      visit(kind, numbers[at + 1], numbers[at + 2]);
      at += 1 + data.events[kind][1];
    }
    return at;
  }

  // Where the run first goes wrong: {position, output} for an output, else {position}; or null.
  findProblem() {
    const { passed, noAnswer, expected } = this.run;
    if (passed) return null;
    const output = noAnswer ? -1 : this.outputs.findIndex(({ value }, i) => !sameWord(value, expected[i]));
    return output < 0 ? { position: this.end } : { position: this.outputs[output].position, output };
  }

  rewind() {
    this.position = 0;
    this.flags = this.run.flags;
    // Each value is kept with the position of the step that made it.
    this.registers = this.run.registers.map((value) => ({ value, position: 0 }));
    this.stack = [];
    this.memory = new Map();
    this.lastAddress = 0;
    this.readCount = 0;
    this.outputCount = 0;
    this.counts = new Uint32Array(data.lines.length + 1);
  }

  // Going back starts again from the beginning, which takes milliseconds.
  seek(target) {
    if (target < this.position) this.rewind();
    const apply = (kind, a, b) => this.apply(kind, a, b);
    while (this.position < target) {
      this.counts[this.lines[++this.position]]++;
      this.eachEvent(this.position, apply);
    }
  }

  apply(kind, a, b) {
    const { position, stack } = this;
    if (kind === EVENT.register) {
      this.registers[a].value = b;
      this.registers[a].position = position;
    } else if (kind === EVENT.flag) this.flags = (this.flags & ~(1 << a)) | (b << a);
    else if (kind === EVENT.read) this.readCount++;
    else if (kind === EVENT.output) this.outputCount++;
    else if (kind === EVENT.push) stack.push({ value: a, position });
    else if (kind === EVENT.pop) stack.pop();
    else if (kind === EVENT.depth) stack.length = Math.min(Math.max(a, 0), 1 << 16);
    else if (kind === EVENT.store || kind === EVENT.load) {
      this.lastAddress = a;
      const known = this.memory.get(a);
      if (kind === EVENT.store) this.memory.set(a, { value: b, position });
      else if (!known || known.value !== b) this.memory.set(a, { value: b, position: 0 });
    }
  }

  // The nearest position in that direction at which the line has just run, or -1.
  findLine(line, direction) {
    if (direction > 0) return this.lines.indexOf(line, this.position + 1);
    return this.position ? this.lines.lastIndexOf(line, this.position - 1) : -1;
  }
}

function sameWord(a, b) {
  return (a - b) % 2 ** data.machine.bits === 0;
}
