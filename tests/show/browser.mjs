// Drives headless Chromium through its DevTools protocol, over a pair of pipes.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const FLAGS = [
  "--headless",
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--hide-scrollbars",
  "--remote-debugging-pipe",
];
const KEY_CODES = { End: 35, Home: 36, ArrowLeft: 37, ArrowRight: 39 };
export const SHIFT = 8;

export function findChromium() {
  const names = process.env.CHROMIUM ? [process.env.CHROMIUM] : ["chromium", "chromium-browser"];
  const folders = process.env.PATH.split(delimiter);
  return names.flatMap((name) => folders.map((folder) => resolve(folder, name))).find(existsSync);
}

// One tab. `errors` gathers uncaught exceptions, and `requests` the addresses that were asked for.
export class Browser {
  errors = [];
  requests = [];
  #waiting = new Map();
  #serial = 0;

  static async start(chromium) {
    const browser = new Browser(chromium);
    const { targetId } = await browser.call("Target.createTarget", { url: "about:blank" });
    browser.sessionId = (await browser.call("Target.attachToTarget", { targetId, flatten: true })).sessionId;
    for (const domain of ["Page", "Runtime", "Network"]) await browser.call(`${domain}.enable`);
    return browser;
  }

  constructor(chromium) {
    this.profile = mkdtempSync(join(tmpdir(), "c8opt-chromium-"));
    // Chromium does not start as root with its sandbox.
    const flags = [...FLAGS, ...(process.getuid() === 0 ? ["--no-sandbox"] : []), `--user-data-dir=${this.profile}`];
    // It reads commands from descriptor 3 and answers on 4, each message ended by a zero byte.
    this.process = spawn(chromium, [...flags, "about:blank"], { stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"] });
    this.ended = once(this.process, "exit");
    let unread = "";
    this.process.stdio[4].setEncoding("utf8").on("data", (more) => {
      const messages = (unread + more).split("\0");
      unread = messages.pop();
      for (const message of messages) this.#receive(JSON.parse(message));
    });
  }

  async close() {
    this.process.stdio[3].end(); // which ends the browser
    await this.ended;
    rmSync(this.profile, { recursive: true, force: true, maxRetries: 5 });
  }

  #receive(message) {
    const { id, method, params } = message;
    if (method === "Runtime.exceptionThrown") this.errors.push(JSON.stringify(params.exceptionDetails));
    if (method === "Network.requestWillBeSent") this.requests.push(params.request.url);
    this.#waiting.get(id ?? method)?.(message);
  }

  // The next message with this id or event name.
  #expect(key) {
    const gone = this.ended.then(() => Promise.reject(new Error("Chromium has ended")));
    return Promise.race([new Promise((done) => this.#waiting.set(key, done)), gone]);
  }

  async call(method, params = {}) {
    const id = ++this.#serial;
    this.process.stdio[3].write(JSON.stringify({ id, method, params, sessionId: this.sessionId }) + "\0");
    const { result, error } = await this.#expect(id);
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  }

  async open(page, { width = 1200, height = 800, dark = false, scale = 1 } = {}) {
    await this.call("Emulation.setDeviceMetricsOverride", { width, height, deviceScaleFactor: scale, mobile: false });
    await this.call("Emulation.setEmulatedMedia", { features: [{ name: "prefers-color-scheme", value: dark ? "dark" : "light" }] });
    this.requests = [];
    await Promise.all([this.#expect("Page.loadEventFired"), this.call("Page.navigate", { url: pathToFileURL(page).href })]);
  }

  // Calls the function in the page.
  async evaluate(action, ...values) {
    const expression = `(${action})(...${JSON.stringify(values)})`;
    const { result, exceptionDetails } = await this.call("Runtime.evaluate", { expression, returnByValue: true });
    if (exceptionDetails) throw new Error(JSON.stringify(exceptionDetails));
    return result.value;
  }

  async press(key, modifiers = 0) {
    for (const type of ["rawKeyDown", "keyUp"])
      await this.call("Input.dispatchKeyEvent", { type, key, modifiers, windowsVirtualKeyCode: KEY_CODES[key] ?? 0 });
  }

  async screenshot(path, clip) {
    writeFileSync(path, (await this.call("Page.captureScreenshot", { clip })).data, "base64");
  }
}
