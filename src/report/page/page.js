// Zooming, pointing, and the link between the picture and the listing.
/* global LINE, LINES, MARGIN, facts, byLine, part, stretches, pickPart, describe, describeStretch, sharesRow, drawFrame, drawSample */

const ROW_HEIGHT = 15; // as in map.css
const MOST_ZOOM = 16;
const HINT = "Point at the picture or at the listing. Click to hold a statement. Positions are line:column from the start of vsync.";

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const [frame, listing, tip, highlight] = ["frame", "listing", "tip", "highlight"].map(element);
const picture = /** @type {HTMLCanvasElement} */ (element("picture"));

let zoom = 1;
/** @type {Statement | null} */
let chosen = null;
let isHeld = false;

/** Zooming makes lines taller first, until a cycle is square. @returns {View} */
function currentView() {
  const down = ((frame.clientHeight - MARGIN.top - 2) / LINES) * zoom;
  const across = Math.max((frame.clientWidth - MARGIN.left - 8) / LINE, down * 0.8);
  return { across, down, left: MARGIN.left - frame.scrollLeft, top: MARGIN.top - frame.scrollTop };
}

function paint() {
  const { clientWidth: width, clientHeight: height } = frame;
  const { across, down } = currentView();
  Object.assign(picture, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  Object.assign(picture.style, { width: `${width}px`, height: `${height}px` });
  Object.assign(element("extent").style, {
    width: `${MARGIN.left + LINE * across + 7}px`,
    height: `${Math.max(MARGIN.top + LINES * down - height, 1)}px`,
  });
  const pen = /** @type {Pen} */ (picture.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  drawFrame(pen, currentView(), width, height, chosen);
}

/** Keeps the point x, y of the picture still. @param {number} factor */
function zoomBy(factor, x = frame.clientWidth / 2, y = frame.clientHeight / 2) {
  const before = currentView();
  zoom = Math.min(Math.max(zoom * factor, 1), MOST_ZOOM);
  paint();
  const after = currentView();
  frame.scrollTo(MARGIN.left + ((x - before.left) * after.across) / before.across - x, MARGIN.top + ((y - before.top) * after.down) / before.down - y);
  paint();
}

/** @param {Statement | null} statement */
function choose(statement) {
  if (statement === chosen) return;
  chosen = statement;
  highlight.hidden = !statement;
  if (statement) Object.assign(highlight.style, { top: `${statement[0] * ROW_HEIGHT}px`, height: `${(statement[1] - statement[0] + 1) * ROW_HEIGHT}px` });
  paint();
}

/** @param {Statement} statement */
function showInListing([row]) {
  const top = row * ROW_HEIGHT - listing.scrollTop;
  if (top < 0 || top > listing.clientHeight - 2 * ROW_HEIGHT) listing.scrollTop += top - listing.clientHeight / 3;
}

/** The nearest write in reach, or else the code that may be running. @param {number} line @param {number} column @param {number} reach */
function itemsAt(line, column, reach) {
  /** @param {{item: Item, base: number}} placed */
  const distance = ({ item, base }) => Math.max(item.start - base - column, base + column - item.end, 0);
  const placed = byLine[line] ?? [];
  const writes = placed.filter((each) => each.item.write && distance(each) <= reach).sort((a, b) => distance(a) - distance(b));
  const found = writes.length ? writes.filter((each) => distance(each) === distance(writes[0])) : placed.filter((each) => !distance(each));
  return found.slice(0, 4).map(({ item }) => item);
}

/** @param {number} time */
function stretchesAt(time) {
  const whole = LINE * LINES;
  return stretches.filter(({ start, end }) => (time - (start % whole) + whole) % whole < end - start);
}

/** @param {MouseEvent} event */
function pointAtPicture({ offsetX, offsetY, clientX, clientY }) {
  const { across, down, left, top } = currentView();
  const [line, column] = [Math.floor((offsetY - top) / down), (offsetX - left) / across];
  const isInside = offsetX >= MARGIN.left && offsetY >= MARGIN.top && line < LINES && column < LINE;
  const items = isInside ? itemsAt(line, column, 6 / across) : [];
  element("status").textContent = isInside ? `Line ${line}, column ${Math.floor(column)}` : HINT;
  const around = isInside && !items.length ? stretchesAt(line * LINE + Math.floor(column)) : [];
  tip.textContent = [...items.map(describe), ...around.map(describeStretch)].join("\n\n");
  tip.hidden = !tip.textContent;
  Object.assign(tip.style, { left: `${clientX + 16}px`, top: `${Math.min(clientY + 12, innerHeight - tip.offsetHeight - 4)}px` });
  if (isHeld) return;
  choose(items[0]?.statement ?? null);
  if (chosen) showInListing(chosen);
}

/** @param {MouseEvent} event */
function pointAtListing({ clientY }) {
  const row = Math.floor((clientY - element("rows").getBoundingClientRect().top) / ROW_HEIGHT);
  if (!isHeld) choose(facts.statements.find(([first, last]) => first <= row && row <= last) ?? null);
}

function showChosenInPicture() {
  const line = byLine.findIndex((items) => items.some(({ item }) => sharesRow(item.statement, chosen)));
  const { down, top } = currentView();
  if (line >= 0) frame.scrollTop += top + line * down - frame.clientHeight / 3;
}

/** @param {HTMLElement} target @param {(event: MouseEvent) => void} point */
function follow(target, point) {
  target.addEventListener("mousemove", point);
  target.addEventListener("click", (event) => {
    const held = isHeld ? chosen : null;
    isHeld = false;
    point(event);
    isHeld = chosen !== null && chosen !== held;
    if (target === listing) showChosenInPicture();
  });
}

/** @param {number} index */
function showPart(index) {
  pickPart(index);
  element("free").textContent = part.free;
  element("faulty").hidden = !part.isFaulty;
  element("unfollowed").hidden = !part.unfollowed;
  element("unfollowed-write").textContent = part.unfollowed;
  const items = byLine.flat().map(({ item }) => item);
  const first = items.find(({ write }) => write?.device === "ula") ?? items[0];
  if (first) showInListing(first.statement);
  paint();
}

function offerParts() {
  const picker = /** @type {HTMLSelectElement} */ (element("part"));
  for (const { handlers } of facts.parts) picker.add(new Option(handlers.map(({ name }) => name).join(", ")));
  picker.selectedIndex = facts.firstPart;
  picker.addEventListener("change", () => showPart(picker.selectedIndex));
  element("parts").hidden = facts.parts.length < 2;
  showPart(facts.firstPart);
}

function fillPage() {
  document.title = `${facts.title}: raster map`;
  element("title").textContent = facts.title;
  element("rows").textContent = facts.listing;
  element("status").textContent = HINT;
  element("failed").hidden = !facts.hasFailed;
  element("no-anchor").hidden = Boolean(facts.hasAnchor);
  element("cut-short").hidden = !facts.isCutShort;
  const devices = facts.isElectron ? { ula: "palette" } : { ula: facts.isCpc ? "gate array" : "Video ULA", crtc: "CRTC", via: facts.isCpc ? "PPI" : "VIA" };
  const legend = { ...devices, other: "other", optional: "hollow: not certain", smear: "inexact", code: "code", free: "padding", handler: "handler", main: "free for main code" };
  for (const [kind, words] of Object.entries(legend)) element("legend").appendChild(document.createElement("li")).append(drawSample(kind), words);
}

fillPage();
offerParts();
follow(picture, pointAtPicture);
follow(listing, pointAtListing);
picture.addEventListener("mouseleave", () => (tip.hidden = true));
frame.addEventListener("scroll", paint);
new ResizeObserver(paint).observe(frame);
picture.addEventListener("wheel", (event) => {
  if (!event.ctrlKey) return;
  event.preventDefault();
  zoomBy(2 ** (-event.deltaY / 200), event.offsetX, event.offsetY);
});
for (const [id, keys, factor] of /** @type {const} */ ([["zoom-in", "+=", 2], ["zoom-out", "-", 0.5], ["zoom-fit", "0", 0]])) {
  element(id).addEventListener("click", () => zoomBy(factor));
  addEventListener("keydown", (event) => !event.ctrlKey && !event.metaKey && keys.includes(event.key) && zoomBy(factor));
}
