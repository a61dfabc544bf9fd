// Makes the README's picture of the page: picture.mjs PAGE PNG
import { Browser, findChromium } from "./browser.mjs";

const WIDTH = 1040;
const [page, picture] = process.argv.slice(2);
if (!findChromium()) throw new Error("the picture needs Chromium: sudo apt-get install chromium");
const browser = await Browser.start(findChromium());
try {
  await browser.open(page, { width: WIDTH, height: 1100, scale: 1.5 });
  // Just after the second output, when every panel has something in it.
  const height = await browser.evaluate(() => {
    goTo(playback.outputs[1].position);
    return Math.ceil(document.body.getBoundingClientRect().height);
  });
  await browser.screenshot(picture, { x: 0, y: 0, width: WIDTH, height, scale: 1 });
} finally {
  await browser.close();
}
