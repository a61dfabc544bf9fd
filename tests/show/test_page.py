"""Drives the page of `c8opt show` in Chromium, and holds what it displays against `c8opt run --trace`."""

import json
import os
import random
import re
import subprocess
import tempfile
import unittest
from dataclasses import dataclass, field, replace
from pathlib import Path

from browser import SHIFT, Browser, find_chromium

C8OPT = os.environ.get("C8OPT", "build/c8opt")
CHROMIUM = find_chromium()

# Reads the state from the page's elements, as a person would, and not from its variables.
DISPLAYED = """(() => {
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
})()"""


@dataclass
class TracedState:
    step: int = 0
    line: int = 0
    settings: dict[str, int] = field(default_factory=dict)  # the registers and flags that have changed
    stack: list[int] = field(default_factory=list)
    memory: dict[str, int] = field(default_factory=dict)
    reads: list[int] = field(default_factory=list)
    outputs: list[int] = field(default_factory=list)
    jumped: bool = False


def follow(state: TracedState, row: str) -> TracedState:
    """The state after one row of a trace."""
    changes = row[42:]

    def numbers(verb: str) -> list[int]:
        return [int(number) for number in re.findall(rf"\b{verb} (-?\d+)", changes)]

    def pairs(name: str) -> dict[str, int]:
        return {key: int(value) for key, value in re.findall(rf" ({name})=(-?\d+)", " " + changes)}

    return replace(
        state,
        step=int(row[:6]),
        line=int(row[6:12]),
        settings=state.settings | pairs(r"\w+"),
        stack=state.stack[: len(state.stack) - len(numbers("pop"))] + numbers("push"),
        memory=state.memory | pairs(r"@\d+"),
        reads=state.reads + numbers("read"),
        outputs=state.outputs + numbers("output"),
        jumped=bool(re.search(r"jump taken|call line", changes)),
    )


@unittest.skipUnless(CHROMIUM, "Chromium is not installed")
class PageTest(unittest.TestCase):
    browser: Browser
    folder: Path

    @classmethod
    def setUpClass(cls) -> None:
        assert CHROMIUM
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        cls.browser = Browser(CHROMIUM)
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self) -> None:
        errors, self.browser.errors = self.browser.errors, []
        self.assertEqual(errors, [])

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text)
        return str(self.folder / name)

    def show(self, spec: str, program: str, *flags: str, width: int = 1200, dark: bool = False) -> Path:
        page = self.folder / "page.html"
        subprocess.run([C8OPT, "show", spec, program, "-q", "-o", page, "--threads", "1", *flags], check=True)
        self.browser.open(page, width=width, dark=dark)
        self.assertEqual(self.browser.requests, [page.resolve().as_uri()])
        return page

    def text(self, selector: str) -> str:
        return str(self.browser.evaluate(f"document.querySelector({json.dumps(selector)}).textContent"))

    def click(self, selector: str) -> None:
        self.browser.evaluate(f"document.querySelector({json.dumps(selector)}).click()")

    def trace(self, program: str, *flags: str) -> list[TracedState]:
        run = subprocess.run([C8OPT, "run", program, "--trace", *flags], capture_output=True, text=True, check=False)
        states = [TracedState()]
        for row in run.stderr.splitlines():
            if re.match(r" *\d+ +\d+  ", row):
                states.append(follow(states[-1], row))
        return states

    def assert_at(self, states: list[TracedState], position: int, first: dict[str, int]) -> None:
        shown = self.browser.evaluate(DISPLAYED)
        state = states[position]
        expected = {**vars(state), "settings": first | state.settings}
        expected["count"] = str(sum(earlier.line == state.line for earlier in states[1 : position + 1]))
        self.assertEqual(shown, expected, f"at position {position}")

    def follows_the_trace(self, spec: str, program: str, values: str, *run_flags: str) -> None:
        self.show(spec, program, "--input", values, "--time", "0.2")
        self.click("#runs button:last-child")
        states = self.trace(program, *(run_flags or ["--input", values]))
        end = len(states) - 1
        self.assertGreater(end, 3)
        self.browser.press("Home")
        first = self.browser.evaluate(DISPLAYED)["settings"]
        for position in range(1, min(end, 12) + 1):
            self.browser.press("ArrowRight")
            self.assert_at(states, position, first)
        self.browser.press("End")
        self.assert_at(states, end, first)
        self.browser.press("ArrowLeft")
        self.assert_at(states, end - 1, first)
        self.browser.press("ArrowLeft", SHIFT)
        self.assert_at(states, max(end - 11, 0), first)
        for position in random.Random(1).choices(range(end + 1), k=6):
            self.browser.slide(position)
            self.assert_at(states, position, first)

    def test_a_sort_follows_the_trace(self) -> None:
        self.follows_the_trace("specs/puzzles/sort.json", "results/puzzles/sort.asm", "4,7,-2,9,3")
        self.assertGreater(self.browser.evaluate("document.querySelectorAll('#arrows rect').length"), 0)

    def test_calls_and_the_stack_follow_the_trace(self) -> None:
        spec = self.write("twice.json", '{"inputs": ["x"], "outputs": ["2 * x"]}')
        program = "READ R0, 0\nPUSH R0\nCALL f\nPOP R1\nADD R0, R0, R1\nWRITE 0, R0\nHLT\nf:\nSTORE 9, R0\nRET\n"
        self.follows_the_trace(spec, self.write("twice.asm", program), "21")

    def test_the_other_machines_follow_the_trace(self) -> None:
        programs = {
            "synacor": "push r0\ncall f\npop r1\nhalt\nf: wmem 5000, r0\nrmem r0, 5000\njf r0, f\nret\n",
            "risa": "store 0x4000 r0\nload r1 0x4000\ncmp r0 r1\njmpz on\nhalt\non: mov r0 r1\nhalt\n",
            "nebula": "PUSH rax\nCALL f\nPOP rbx\nHALT\nf: MOV [5000], rax\nMOV rax, [5000]\nRET 0\n",
        }
        for machine, program in programs.items():
            with self.subTest(machine):
                spec = self.write("same.json", json.dumps({"isa": machine, "inputs": ["x"], "outputs": ["x"]}))
                self.follows_the_trace(spec, self.write("same.asm", program), "7", "--isa", machine, "--input", "7")
        self.follows_the_trace("specs/sphinx/count.json", "results/sphinx/count.asm", "4", "--isa", "sphinx", "--set", "n=4")

    def test_a_wrong_program_opens_at_its_first_wrong_step(self) -> None:
        spec = self.write("three.json", '{"inputs": [{"name": "x", "min": 5, "max": 5}], "outputs": ["x", "x", "x"]}')
        program = "READ R0, 0\nWRITE 0, R0\nMOV R1, 9\nWRITE 0, R1\nWRITE 0, R2\n"
        self.show(spec, self.write("three.asm", program))
        self.assertEqual(self.text("#verdict"), "wrong")
        self.assertEqual(self.text(".row.wrong .number"), "4")
        self.assertIn("Output 2 is 9, but should be 5.", self.text("#problem"))
        self.click("#registers button:last-of-type")
        self.assertEqual(self.text(".row.current .number"), "3")
        self.show("specs/examples/average.json", "specs/examples/average-wrong.asm")
        self.assertIn("overflows", self.text("#problem"))

    def test_markup_stays_text(self) -> None:
        markup = "</script><!--<img src=x onerror=\"document.title='x'\">&amp;"
        file_name = markup.replace("/", "") + ".asm"
        spec = self.write("markup.json", json.dumps({"name": markup, "description": markup, "outputs": ["0"]}))
        self.show(spec, self.write(file_name, f"WRITE 0, R0 ; {markup}\n"))
        self.assertEqual([self.text(part) for part in ("#name", "#description", "#file")], [markup, markup, file_name])
        self.assertEqual(self.text(".row .comment"), f"; {markup}")
        self.assertEqual(self.browser.evaluate("document.querySelectorAll('img').length"), 0)

    def test_a_run_of_100000_steps_is_small_and_steps(self) -> None:
        spec = self.write("never.json", '{"outputs": ["0"]}')
        program = self.write("never.asm", "on:\nMUL R0, R0, 31421\nADD R0, R0, 6927\nAND R1, R0, 63\nSTORE [R1], R0\nJMP on\n")
        self.assertLess(self.show(spec, program).stat().st_size, 5_000_000)
        last = subprocess.run([C8OPT, "run", program, "--json"], capture_output=True, check=False)
        shown = self.browser.evaluate(DISPLAYED)
        self.assertEqual((shown["step"], shown["settings"]["R0"]), (100000, json.loads(last.stdout)["registers"][0]))
        self.browser.press("ArrowLeft")
        self.assertEqual(self.text("#position b"), "99,999")

    def test_it_fits_a_phone_in_light_and_dark(self) -> None:
        backgrounds = set()
        for dark in (False, True):
            self.show("specs/puzzles/rle.json", "specs/puzzles/rle.asm", "--time", "0.2", width=360, dark=dark)
            self.assertLessEqual(self.browser.evaluate("document.documentElement.scrollWidth"), 360)
            backgrounds.add(self.browser.evaluate("getComputedStyle(document.body).backgroundColor"))
        self.assertEqual(len(backgrounds), 2)


if __name__ == "__main__":
    unittest.main(verbosity=2)
