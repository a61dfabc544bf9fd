"""Makes the README's picture of the page: picture.py PNG"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from browser import Browser, find_chromium


def main() -> None:
    chromium = find_chromium()
    if not chromium:
        sys.exit("the picture needs Chromium: sudo apt-get install chromium")
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "sort.html")
        operands = ["specs/puzzles/sort.json", "results/puzzles/sort.asm"]
        subprocess.run([os.environ["C8OPT"], "show", *operands, "--time", "30", "-q", "-o", page], check=True)
        browser = Browser(chromium)
        try:
            browser.open(page, width=1040, height=900, scale=1.5)
            # Just after the second output, when every panel has something in it.
            browser.evaluate("goTo(playback.outputs[1].position)")
            height = browser.evaluate("Math.ceil(document.body.getBoundingClientRect().height)")
            browser.screenshot(Path(sys.argv[1]), clip={"x": 0, "y": 0, "width": 1040, "height": height, "scale": 1})
        finally:
            browser.close()


if __name__ == "__main__":
    main()
