import assert from "node:assert/strict";
import { test } from "node:test";
import { fromHex, toHex } from "../../src/bytes.ts";
import { findInvitation, unescaped } from "../../src/client/invitation.ts";
import { parseLink } from "../../src/client/link.ts";
import { hostOf } from "../../src/ledger/hosts.ts";
import { vectors } from "../support/vectors.ts";

const TOKEN = `vldp1_${"A-_z".repeat(40)}`;

test("a link names its collector", () => {
  const cases = {
    [`https://a.example/#${TOKEN}`]: "https://a.example",
    [` https://A.example:443/poll/?utm_source=mail#${TOKEN}\n`]: "https://a.example/poll",
    [`https://b.example/p.html#${TOKEN}&collector=https%3A%2F%2Fa.example%2Fpoll`]:
      "https://a.example/poll",
    [`http://[::1]:8000/#${TOKEN}`]: "http://[::1]:8000",
  };
  for (const [link, url] of Object.entries(cases)) {
    assert.equal(parseLink(link).url, url);
    assert.equal(parseLink(link).invitation.token, TOKEN);
  }
});

test("a bad link is refused without being quoted", () => {
  const cases = {
    [TOKEN]: "link",
    "https://a.example/": "link",
    [`https://a.example/#${TOKEN.slice(0, -1)}`]: "link",
    [`https://me:pw@a.example/#${TOKEN}`]: "link",
    [`https://b.example/#${TOKEN}&collector=javascript%3Aalert(1)`]: "link",
    [`https://b.example/#${TOKEN}&collector=`]: "link",
    [`https://a.example/#${TOKEN.replace("1", "3")}`]: "unsupported",
    [`http://a.example/#${TOKEN}`]: "insecure",
    [`http://127.0.0.1.a.example/#${TOKEN}`]: "insecure",
  };
  for (const [link, reason] of Object.entries(cases)) {
    assert.throws(() => parseLink(link), { reason, message: /^(?!.*A-_z)/ });
  }
  assert.equal(parseLink(`http://a.example/#${TOKEN}`, true).url, "http://a.example");
});

test("ε is added up under one name for a host", () => {
  assert.equal(hostOf("https://A.example.:8443/poll"), "a.example");
  for (const host of ["localhost", "127.1", "[::1]", "[::ffff:127.0.0.2]"]) {
    assert.equal(hostOf(`http://${host}`), "localhost");
  }
});

type Outcome = { token?: string; url?: string; error?: keyof typeof ERRORS };
const { key, invitations, unsigned, texts, links } = vectors<{
  key: string;
  invitations: {
    token: string;
    survey: string;
    participant: string;
    format: number;
    segment: number[];
  }[];
  unsigned: { token: string }[];
  texts: ({ text: string } & Outcome)[];
  links: ({ link: string } & Outcome)[];
}>("network/vectors.json");

const ERRORS = {
  none: { reason: "link", message: /no invitation/ },
  newer: { reason: "unsupported" },
  damaged: { reason: "link", message: /no whole invitation/ },
  several: { reason: "link", message: /several/ },
};

test("invitations of both formats are read, and their signatures checked", () => {
  for (const { token, survey, participant, format, segment } of invitations) {
    const read = findInvitation(token);
    assert.deepEqual(
      [toHex(read.digest), toHex(read.participant), read.format, read.segment],
      [survey, participant, format, segment],
    );
    assert(read.isSignedBy(fromHex(key)));
  }
  for (const { token } of unsigned) assert(!findInvitation(token).isSignedBy(fromHex(key)));
});

test("a token is found in a text as the Python client finds it", () => {
  for (const { text, token, error } of texts) {
    const find = () => findInvitation(unescaped(text)).token;
    if (error) assert.throws(find, ERRORS[error], text);
    else assert.equal(find(), token, text);
  }
});

test("a mangled link is read as the Python client reads it", () => {
  for (const { link, url, token, error } of links) {
    if (error) assert.throws(() => parseLink(link), ERRORS[error], link);
    else {
      const read = parseLink(link, true);
      assert.deepEqual([read.url, read.invitation.token], [url, token], link);
    }
  }
});
