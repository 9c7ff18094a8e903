const SVG = "http://www.w3.org/2000/svg";

/** Strokes on a square of 24. */
const PATHS = {
  tick: "M5 12.5l4.5 4.5L19 7.5",
  clock: "M12 7.5V12l3 2M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0",
  stop: "M5.7 18.3L18.3 5.7M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0",
  alert: "M12 10v4m0 3v.01M12 3.5L2.5 20h19z",
  person: "M16 8a4 4 0 1 1-8 0 4 4 0 0 1 8 0M4.5 21a7.5 6 0 0 1 15 0",
  signal:
    "M12 19v.01M8.5 15.5a5 5 0 0 1 7 0M5.5 12.3a9.3 9.3 0 0 1 13 0M2.5 9a13.7 13.7 0 0 1 19 0M4 3l16 18",
  globe: "M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0H3M12 3c-5 5-5 13 0 18 5-5 5-13 0-18",
  die: "M7 3h10a4 4 0 0 1 4 4v10a4 4 0 0 1-4 4H7a4 4 0 0 1-4-4V7a4 4 0 0 1 4-4M8 8h.3M16 8h-.3M12 12v.3M8 16h.3M16 16h-.3",
};

export type Icon = keyof typeof PATHS;

export function icon(name: Icon): SVGElement {
  const image = document.createElementNS(SVG, "svg");
  image.setAttribute("viewBox", "0 0 24 24");
  image.setAttribute("aria-hidden", "true");
  image.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", PATHS[name]);
  return image;
}
