import { h } from "./dom.ts";
import { showFailure } from "./failures.ts";
import { run } from "./flow.ts";
import { offerLanguages } from "./language.ts";
import { live } from "./live.ts";
import { address, nameTab } from "./screen.ts";
import { say } from "./words.ts";

offerLanguages();
const host = location.host ? address(location.href) : say("this_file");
const footer = h("footer", {}, h("p", {}, say("trust", { host })), h("p", {}, say("credit")));
// The footer is the last to be drawn again, so the heading is in its new language by then.
document.body.append(live(footer, nameTab));

// Two links differ only in their fragments, so a browser would not load the second by itself.
addEventListener("hashchange", () => location.reload());

// A frame's storage is its parent's to choose, which would give that site an empty ledger at will.
if (top !== self) showFailure("framed");
else if (!isSecureContext) showFailure("insecure");
else void run();
