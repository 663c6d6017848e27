"use strict";
const run = JSON.parse(document.getElementById("run").textContent);
const byId = (id) => document.getElementById(id);
const lastClock = run.clocks - 1;
let clock = 0;
let timer = null;

// Each part of the page adds a function here, which brings it up to the present clock.
const updates = [];

function add(parent, tag, className = "", text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.className = className;
  element.textContent = text;
  return element;
}

// Gives the index of the last of these ascending numbers that is at most `most`, or -1.
function lastUpTo(numbers, most) {
  let [low, high] = [0, numbers.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = numbers[middle] <= most ? [middle + 1, high] : [low, middle];
  }
  return low - 1;
}

function valueAt(number, at) {
  const trace = run.traces[number];
  return BigInt("0x" + trace.values[lastUpTo(trace.clocks, at)]);
}

const hasChanged = (number) => clock > 0 && valueAt(number, clock) !== valueAt(number, clock - 1);

// Splits a value into parts of so many bits, the lowest first.
const parts = (value, bits, each) =>
  Array.from({ length: bits / each }, (_, place) => BigInt.asUintN(each, value >> BigInt(place * each)));

function written(value, bits, form) {
  const notation = byId("notation").value;
  const digits = (part, width) => part.toString(2).padStart(width, "0");
  if (form === "stages") return parts(value, bits, 1).join("");
  if (form.states) return form.states[Number(value)];
  if (form.signed) return parts(value, bits, form.signed).map((part) => BigInt.asIntN(form.signed, part)).join(",");
  if (form === "number") {
    if (notation === "bits") return digits(value, bits);
    return bits > 16 ? "0x" + value.toString(16) : String(value);
  }
  const field = run.fields[form.elements];
  const element = (part) => {
    if (notation === "bits") return digits(part, field.bits);
    return notation === "numbers" || part < 2n ? String(part) : "a^" + field.logs[Number(part)];
  };
  return parts(value, bits, field.bits).map(element).join(",");
}

const textAt = (number, at) => written(valueAt(number, at), run.traces[number].bits, run.traces[number].form);

// Makes an element show a trace. Its attributes say which bits of the VCD those are, and how they are written.
function follow(element, number, marked = [element]) {
  const { signal, low, bits, form } = run.traces[number];
  const order = form === "stages" ? form : form.states || form.signed ? "named" : "digits";
  Object.assign(element.dataset, { signal, low, bits, order });
  updates.push(() => {
    element.textContent = textAt(number, clock);
    marked.forEach((own) => own.classList.toggle("changed", hasChanged(number)));
  });
}

function addPicture(parent, picture) {
  add(parent, "h3", "", picture.title);
  const frame = add(parent, "div", "scrolls");
  frame.innerHTML = picture.svg;
  // A drawing shrinks only so far, and then scrolls.
  frame.firstChild.style.minWidth = 0.62 * frame.firstChild.getAttribute("width") + "px";
  for (const place of frame.querySelectorAll("[data-value]")) {
    follow(place, picture.traces[place.dataset.value], [place, place.closest(".register") ?? place]);
  }
  add(parent, "p", "note", picture.notes);
}

const isValid = (row) => row.valid === null || valueAt(row.valid, clock) === 1n;

function addValues(parent, rows) {
  const list = add(parent, "div", "values");
  for (const row of rows) {
    const item = add(list, "span");
    item.title = row.meaning;
    add(item, "span", "name", row.name);
    follow(add(item, "span"), row.trace);
    updates.push(() => item.classList.toggle("stale", !isValid(row)));
  }
}

// Writes an equation in names, then in values, and then its result.
function equationText(equation) {
  const { bits, form } = run.traces[equation.trace];
  const constant = (value) => written(BigInt(value), bits, form);
  const side = (source) => {
    const term = (own) => {
      if (own.power > 1) return `(${source(own)})^${own.power}`;
      if (own.by) return `${source(own)} * ${source(own.by)}`;
      return own.times === 1 ? source(own) : `${source(own)} * ${constant(own.times)}`;
    };
    const isNeeded = equation.constant !== 0 || equation.terms.length === 0;
    return equation.terms.map(term).concat(isNeeded ? [constant(equation.constant)] : []).join(" + ");
  };
  const at = clock + Number(equation.is_register);
  const sides = [side((own) => own.name), side((own) => textAt(own.trace, clock))];
  const all = sides.concat(at <= lastClock ? [textAt(equation.trace, at)] : []);
  return [equation.name, ...new Set(all)].join(" = ");
}

function addWorking(parent, working, card) {
  const list = add(parent, "div", "equations");
  // The rows stay in place, so that the page does not jump from clock to clock.
  const rows = Array.from({ length: Math.max(0, ...working.cases.map((own) => own.length)) }, () => add(list, "div"));
  updates.push(() => {
    const equations = working.cases[working.case_of_clock?.[clock] ?? 0];
    const standsStill = working.cases.flat().some((own) => own.is_register) && !equations.some((own) => own.is_register);
    rows.forEach((row, index) => {
      const equation = equations[index];
      const isNote = standsStill && index === equations.length;
      row.textContent = equation ? equationText(equation) : isNote ? "The register stands still." : "\u00a0";
      row.className = equation ? "equation" : "";
    });
    list.classList.toggle("stale", stateOf(card) !== undefined && !isBusy(card));
  });
}

// Lists the iterations of the word in hand, or of the last one. A gap longer than the shortest starts a word.
function addIterations(parent, { when, columns }) {
  const holds = (at) => when.every(([flag, level]) => valueAt(flag, at) === BigInt(level));
  const clocks = Array.from({ length: run.clocks }, (_, at) => at).filter(holds);
  const gaps = clocks.slice(1).map((at, index) => at - clocks[index]);
  const lap = Math.min(...gaps);
  add(parent, "h3", "", "Iterations");
  const table = add(add(parent, "div", "scrolls"), "table", "iterations");
  updates.push(() => {
    const end = lastUpTo(clocks, clock) + 1;
    let start = Math.max(end - 1, 0);
    while (start > 0 && gaps[start - 1] === lap) start -= 1;
    table.replaceChildren();
    const headings = add(table, "tr");
    ["iteration", "ends on clock", ...columns.map(([name]) => name)].forEach((name) => add(headings, "th", "", name));
    for (const [index, at] of clocks.slice(start, end).entries()) {
      const row = add(table, "tr", at === clock ? "now" : "");
      [index + 1, at, ...columns.map(([, trace]) => textAt(trace, at))].forEach((text) => add(row, "td", "", text));
    }
  });
}

const stateOf = (card) => card.main.find((row) => run.traces[row.trace].form.states?.[0] === "idle");

// A stage is at work while its state says so. One with no state is while its values change.
function isBusy(card) {
  const state = stateOf(card);
  if (state) return valueAt(state.trace, clock) !== 0n;
  const timed = card.main.filter((row) => row.valid !== null);
  return timed.length ? timed.some(isValid) : (card.main.length ? card.main : card.registers).some((row) => hasChanged(row.trace));
}

function addCard(card) {
  const element = add(byId("cards"), "section", "card");
  element.dataset.card = card.stage;
  add(element, "h2", "", card.name);
  add(element, "p", "note", card.summary);
  card.pictures.forEach((picture) => addPicture(element, picture));
  card.workings.forEach((working) => addWorking(element, working, card));
  if (card.products.length) addWorking(element, { cases: [card.products] }, card);
  addValues(element, card.main);
  card.iterations.forEach((iterations) => addIterations(element, iterations));
  if (card.registers.length) {
    const details = add(element, "details");
    const more = card.left_out ? `, but for ${card.left_out} that only --vcd records` : "";
    add(details, "summary", "note", `All its registers${more}`);
    details.open = !card.main.length && !card.pictures.length && card.registers.length <= 12;
    addValues(details, card.registers);
  }
  updates.push(() => element.classList.toggle("busy", isBusy(card)));
}

function addStages() {
  addPicture(byId("stages"), run.stages);
  for (const box of byId("stages").querySelectorAll("[data-stage]")) {
    const cards = run.cards.filter((card) => String(card.stage) === box.dataset.stage);
    box.onclick = () => document.querySelector(`[data-card="${box.dataset.stage}"]`)?.scrollIntoView();
    updates.push(() => box.classList.toggle("busy", cards.some(isBusy)));
  }
}

// Gathers a port's beats into words, each with the clock of its first beat.
function wordsOf(port) {
  const words = [];
  (port?.beats ?? []).forEach((beat, index, beats) => {
    if (index === 0 || beats[index - 1].ends_word) words.push({ start: beat.clock, symbols: [] });
    words.at(-1).symbols.push(...beat.symbols.map((symbol) => ({ symbol, clock: beat.clock })));
    words.at(-1).status = beat.status;
  });
  return words;
}

function addWord(id, heading, port, received) {
  const words = wordsOf(port);
  const title = add(byId("words"), "h3");
  const strip = add(byId("words"), "div", port.bits === 1 ? "symbols tight" : "symbols");
  strip.id = id;
  let shown = "";
  updates.push(() => {
    const number = Math.max(lastUpTo(words.map((word) => word.start), clock), 0);
    const { symbols = [], status = null } = words[number] ?? {};
    title.textContent = words.length > 1 ? `${heading}: word ${number + 1} of ${words.length}` : heading;
    if (shown !== (shown = `${number} ${byId("notation").value}`)) {
      strip.replaceChildren();
      symbols.forEach(({ symbol }) => add(strip, "span", "", written(BigInt(symbol), port.bits, port.form)));
      add(strip, "span", "status");
    }
    symbols.forEach((own, place) => {
      const isCorrected = own.symbol !== (received[number]?.symbols[place] ?? own).symbol;
      const time = own.clock > clock ? "later" : own.clock === clock ? "now" : "";
      strip.children[place].className = isCorrected && own.clock <= clock ? time + " corrected" : time;
    });
    strip.lastChild.textContent = status !== null && symbols.at(-1).clock <= clock ? status : "";
    const now = strip.querySelector(".now");
    if (now) strip.scrollTop = now.offsetTop - strip.clientHeight / 2;
  });
}

function go(to) {
  clock = Math.min(Math.max(to, 0), lastClock);
  byId("slider").value = clock;
  byId("clock").textContent = `clock ${clock} of ${lastClock}`;
  updates.forEach((update) => update());
}

function play(isOn) {
  clearInterval(timer);
  const step = () => (clock < lastClock ? go(clock + 1) : play(false));
  timer = isOn ? setInterval(step, run.clocks > 100 ? 100 : 600) : null;
  byId("play").textContent = isOn ? "Pause" : "Play";
}

if (run.is_cut) add(document.querySelector("header"), "p", "cut", `The run is cut after clock ${lastClock}. --vcd records every clock.`);
if (run.input) addWord("input", "Going in", run.input, []);
if (run.output) addWord("output", "Coming out", run.output, run.corrects_in_place ? wordsOf(run.input) : []);
if (run.stages) addStages();
run.cards.forEach(addCard);

const moves = { first: -Infinity, back: -1, next: 1, last: Infinity };
Object.entries(moves).forEach(([id, by]) => (byId(id).onclick = () => go(clock + by)));
byId("play").onclick = () => {
  if (timer === null && clock === lastClock) go(0);
  play(timer === null);
};
byId("slider").max = lastClock;
byId("slider").oninput = (event) => go(Number(event.target.value));
byId("notation").onchange = () => go(clock);
const keys = { ArrowLeft: -1, ArrowRight: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity };
document.onkeydown = (event) => {
  if (event.key in keys && !event.altKey && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    go(clock + keys[event.key]);
  }
};

// An address that ends in #12 opens on that clock.
const linked = () => go(Number.parseInt(location.hash.slice(1), 10) || 0);
window.onhashchange = linked;
linked();
