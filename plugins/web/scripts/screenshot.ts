/** Draws docs/img/phone.png from the real page and a real collector. */

import { fileURLToPath } from "node:url";
import { launch } from "../tests/support/browser.ts";
import { Collector } from "../tests/support/collector.ts";
import { Tab } from "../tests/support/tab.ts";

const SHOWN_URL = "https://survey.example.org";
const PICTURE = fileURLToPath(new URL("../../../docs/img/phone.png", import.meta.url));
const SURVEY = fileURLToPath(new URL("../../../docs/samples/statements.toml", import.meta.url));

const browser = await launch();
const collector = await Collector.start(SURVEY);
try {
  const phone = await browser.newContext({
    viewport: { width: 375, height: 738 },
    locale: "en-GB",
    deviceScaleFactor: 2,
  });
  // The name is only shown: every request to it is answered from loopback.
  await phone.route(`${SHOWN_URL}/**`, async (route) => {
    const url = route.request().url().replace(SHOWN_URL, collector.relay.url);
    await route.fulfill({ response: await route.fetch({ url }) });
  });
  const [link = ""] = await collector.linksIn({ department: "Workshop" });
  const { page } = await Tab.open(phone, link.replace(collector.relay.url, SHOWN_URL));
  await page.getByLabel("mostly").first().check();
  await page.evaluate(
    `scrollBy(0, document.querySelector(".privacy p + p").getBoundingClientRect().top - 8)`,
  );
  const screen = (await page.screenshot()).toString("base64");

  const frame = await phone.newPage();
  await frame.setContent(`<img src="data:image/png;base64,${screen}" style="position: absolute;
    inset: 0; width: 337px; border: 9px solid #30393c; border-radius: 36px">`);
  await frame.locator("img").screenshot({ path: PICTURE, omitBackground: true });
} finally {
  await Promise.all([browser.close(), collector.stop()]);
}
