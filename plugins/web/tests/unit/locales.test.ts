import assert from "node:assert/strict";
import { test } from "node:test";
import { bestLanguage, directionOf, directionOfLanguage } from "../../src/page/locales.ts";

test("a reader gets their first language that is offered, in their region and script", () => {
  const offered = ["en", "de", "pt-PT", "pt-BR", "zh-Hans", "zh-Hant"];
  const cases = {
    "de-AT en": "de",
    "it de en": "de",
    "pt-BR": "pt-BR",
    pt: "pt-BR",
    "pt-AO": "pt-PT",
    "zh-TW": "zh-Hant",
    "zh-CN": "zh-Hans",
    "it en-a": undefined,
  };
  for (const [wanted, best] of Object.entries(cases)) {
    assert.equal(bestLanguage(offered, wanted.split(" ")), best, wanted);
  }
});

test("a language runs the way that its script does", () => {
  for (const tag of ["ar", "he", "fa-IR", "ur", "ckb", "az-Arab"])
    assert.equal(directionOfLanguage(tag), "rtl", tag);
  for (const tag of ["en", "az", "ar-Latn", "en-a"])
    assert.equal(directionOfLanguage(tag), "ltr", tag);
});

test("a text runs the way that its sentence does, whatever its first word", () => {
  assert.equal(directionOf("Excel هو البرنامج الذي أستخدمه", "ltr"), "rtl");
  assert.equal(directionOf("Microsoft Teams Premium مفيد؟", "ltr"), "rtl");
  assert.equal(directionOf("Microsoft Teams Premium טוב", "rtl"), "rtl");
  assert.equal(directionOf("شكرا is a word that I know", "ltr"), "ltr");
  assert.equal(directionOf("Send my answers", "rtl"), "ltr");
  assert.equal(directionOf("12", "rtl"), "rtl");
});
