// Works a page as a reader would, and reports what it shows.
const all = (selector, inside = document) => [...inside.querySelectorAll(selector)];
const texts = (selector, inside) => all(selector, inside).map((element) => element.textContent);

function report(value) {
  document.body.innerHTML = "<pre></pre>";
  document.querySelector("pre").textContent = JSON.stringify(value).replace(/[<>&\u00a0]/g, "?");
}

// Lists each text of a drawing that meets another, a wire or an XOR, or leaves the drawing.
function overlaps() {
  const found = [];
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  for (const svg of all("svg.fecgen")) {
    // A font's box has room above and below its letters.
    const inked = ({ left, right, top, bottom, height }) => ({ left: left + 1, right: right - 1, top: top + height / 5, bottom: bottom - height / 5 });
    const labels = all("text", svg).map((text) => ({ text, box: inked(text.getBoundingClientRect()) }));
    const pieces = all("path:not(.faint, .and)", svg).flatMap((path) => {
      const place = (pair) => new DOMPoint(...pair.split(" ").map(Number)).matrixTransform(path.getScreenCTM());
      const points = path.getAttribute("d").slice(1).split("L").map(place);
      const piece = (a, b) => ({ left: Math.min(a.x, b.x), right: Math.max(a.x, b.x), top: Math.min(a.y, b.y), bottom: Math.max(a.y, b.y) });
      return points.slice(1).map((point, index) => piece(points[index], point));
    });
    const shapes = pieces.concat(all(".xor, .bubble", svg).map((shape) => shape.getBoundingClientRect()));
    const edge = svg.getBoundingClientRect();
    labels.forEach(({ text, box }, index) => {
      // A multiplier or a small box lies over its wire, and hides it.
      const isCovered = text.previousElementSibling?.matches(".multiplier, rect.gate") && text.matches(".power");
      const others = labels.slice(0, index).map((other) => other.box).concat(isCovered ? [] : shapes);
      const isOutside = box.left < edge.left || box.right > edge.right || box.bottom > edge.bottom;
      if (text.textContent && (isOutside || others.some((other) => meet(box, other)))) {
        found.push(`${svg.querySelector("title")?.textContent}: ${text.textContent}`);
      }
    });
  }
  return found;
}

function stepThrough() {
  const press = (key) => document.dispatchEvent(new KeyboardEvent("keydown", { key }));
  const set = (id, value, event) => {
    document.getElementById(id).value = value;
    document.getElementById(id).dispatchEvent(new Event(event));
  };
  const now = () => Number(document.getElementById("clock").textContent.split(" ")[1]);
  const places = all("[data-signal]");
  const last = Number(document.getElementById("slider").max);
  const clocks = [];
  for (let clock = 0; clock <= last; clock++) {
    set("notation", "bits", "change");
    const shown = { texts: places.map((place) => place.textContent), marks: places.map((place) => place.classList.contains("changed")) };
    set("notation", "numbers", "change");
    shown.equations = texts(".equation");
    set("notation", "powers", "change");
    shown.inPowers = texts(".equation");
    shown.words = texts(".symbols");
    shown.corrected = all("#output span").flatMap((symbol, place) => (symbol.matches(".corrected") ? [place] : []));
    shown.busy = texts("#stages .busy .title");
    shown.iterations = all(".iterations tr").slice(1).map((row) => texts("td", row));
    clocks.push(shown);
    if (clock % 2) press("ArrowRight");
    else document.getElementById("next").click();
  }
  const moves = [
    [() => press("Home"), 0],
    [() => press("PageDown"), Math.min(10, last)],
    [() => document.getElementById("last").click(), last],
    [() => press("ArrowLeft"), last - 1],
    [() => set("slider", 2, "input"), 2],
    [() => document.getElementById("back").click(), 1],
  ];
  const controlsWork = moves.every(([move, due]) => (move(), now() === due));
  const describe = (place) => {
    const { signal, low, bits } = place.dataset;
    return { signal, low: Number(low), bits: Number(bits), order: place.dataset.order };
  };
  set("notation", "bits", "change");
  const tooWide = document.documentElement.scrollWidth > innerWidth;
  return { places: places.map(describe), clocks, controlsWork, tooWide, overlaps: overlaps() };
}
