// Paints the frame. Every difference is one of shape or shade as well as of colour.
/* global LINE, LINES, byLine, part, stretches, position, sharesRow */
/* exported MARGIN, drawFrame, drawSample */

/**
 * The size of a cycle and of a line, and where position 0:0 is, all in pixels.
 * @typedef {{across: number, down: number, left: number, top: number}} View
 * @typedef {CanvasRenderingContext2D} Pen
 */

const MARGIN = { left: 34, top: 20 };
const INK = { ula: "#c2210c", crtc: "#0b46c4", via: "#0a6b2d", other: "#111" };
const SIGNAL = { display: 1, hsync: 2, vsync: 4, restart: 8 }; // as in crtc.h
const SHADE = { border: "#dcdcdc", display: "#fff", handler: "#5560a030", main: "#2fbf6b26" };

/** @param {string} colour @param {number} lean 1 or -1, or 0 for dots */
function hatching(colour, lean) {
  const tile = Object.assign(document.createElement("canvas"), { width: 6, height: 6 });
  const pen = /** @type {Pen} */ (tile.getContext("2d"));
  pen.fillStyle = colour;
  for (let i = 0; i < (lean ? 6 : 1); i++) pen.fillRect(i, lean > 0 ? 5 - i : i, 1, 1);
  return /** @type {CanvasPattern} */ (pen.createPattern(tile, "repeat"));
}
const FREE = hatching("#2f8f6b", 1);
const MAIN_DOTS = hatching("#2f8f6b", 0);
const SYNC_FILL = hatching("#777", -1);

/** @param {Pen} pen @param {Partial<Item>} item @param {number} x @param {number} y @param {number} width @param {number} height */
function drawPiece(pen, item, x, y, width, height) {
  pen.globalAlpha = item.isInexact ? 0.3 : item.isOptional ? 0.6 : 1;
  pen.fillStyle = item.isFree ? FREE : "#9aa3ad";
  pen.fillRect(x, y, item.isInexact ? width : Math.max(width - 1, 1), height > 5 ? height - 1 : height);
  pen.globalAlpha = 1;
}

/** @param {Pen} pen @param {Device} device @param {boolean} isSure @param {number} x @param {number} y @param {number} size */
function drawMark(pen, device, isSure, x, y, size) {
  pen.beginPath();
  if (device === "crtc") pen.rect(x - size, y - size, size * 2, size * 2);
  else if (device === "via") pen.arc(x, y, size, 0, Math.PI * 2);
  else for (const [dx, dy] of device === "ula" ? [[0, -1], [1.2, 0], [0, 1], [-1.2, 0]] : [[0, -1], [1, 1], [-1, 1]]) pen.lineTo(x + dx * size, y + dy * size);
  pen.closePath();
  pen.strokeStyle = INK[device];
  pen.fillStyle = isSure ? INK[device] : "#fff";
  pen.fill();
  pen.stroke();
}

/** @param {Pen} pen @param {Device} device @param {number} from @param {number} to @param {number} y @param {number} size */
function drawSmear(pen, device, from, to, y, size) {
  pen.fillStyle = INK[device];
  pen.globalAlpha = 0.3;
  pen.fillRect(from, y - size / 2, to - from, size);
  pen.globalAlpha = 1;
  for (const x of [from, to]) pen.fillRect(x - 0.5, y - size / 2, 1, size);
}

/** Fills the cycles from `start` to `end`, line by line. @param {Pen} pen @param {View} view @param {number} start @param {number} end */
function fillTime(pen, { across, down, left, top }, start, end) {
  for (let base = start - (start % LINE); base < end; base += LINE) {
    const [from, to] = [Math.max(start - base, 0), Math.min(end - base, LINE)];
    // Whole pixels, so that lines meet with no seam.
    const [y, below] = [0, 1].map((step) => Math.round(top + (((base / LINE) % LINES) + step) * down));
    pen.fillRect(left + from * across, y, (to - from) * across, below - y);
  }
}

/** @param {number} signal */
const pulsesOf = (signal) => part.pulses.filter((pulse) => pulse[2] === signal);

/** @param {Pen} pen @param {View} view */
function drawScreen(pen, view) {
  pen.fillStyle = SHADE.border;
  fillTime(pen, view, 0, LINE * LINES);
  pen.fillStyle = SHADE.display;
  for (const [start, end] of pulsesOf(SIGNAL.display)) fillTime(pen, view, start, end);
  for (const { start, end, handler } of stretches) {
    for (const fill of handler ? [SHADE.handler] : [SHADE.main, MAIN_DOTS]) {
      pen.fillStyle = fill;
      fillTime(pen, view, start, end);
    }
  }
  pen.fillStyle = SYNC_FILL;
  for (const [start, end] of [...pulsesOf(SIGNAL.hsync), ...pulsesOf(SIGNAL.vsync)]) fillTime(pen, view, start, end);
}

/** Outlines each block of lines that show the same columns. @param {Pen} pen @param {View} view */
function outlineDisplay(pen, { across, down, left, top }) {
  const pulses = pulsesOf(SIGNAL.display);
  for (let first = 0, last = 0; first < pulses.length; first = ++last) {
    while (pulses[last + 1]?.[0] === pulses[last][0] + LINE && pulses[last + 1][1] === pulses[last][1] + LINE) last++;
    const [start, end] = pulses[first];
    pen.strokeRect(left + (start % LINE) * across + 0.5, top + Math.floor(start / LINE) * down, (end - start) * across, (last - first + 1) * down);
  }
}

/** @param {Pen} pen @param {View} view @param {number} width */
function drawCaptions(pen, view, width) {
  const { across, down, left, top } = view;
  /** @param {number} time */
  const yOf = (time) => top + (Math.floor(time / LINE) % LINES) * down;
  /** @param {string} text @param {number} y of its middle */
  const tag = (text, y) => {
    const size = pen.measureText(text).width + 8;
    const x = Math.min(left + LINE * across, width) - size - 2;
    pen.fillStyle = "#fff";
    pen.fillRect(x, y - 7, size, 14);
    pen.strokeRect(x, y - 7, size, 14);
    pen.fillStyle = "#111";
    pen.fillText(text, x + 4, y);
  };
  pen.strokeStyle = pen.fillStyle = "#111";
  pen.font = "11px system-ui, sans-serif";
  pen.textBaseline = "middle";
  pen.textAlign = "left";
  outlineDisplay(pen, view);
  for (const [, end] of pulsesOf(SIGNAL.vsync).slice(0, 4)) pen.fillText("vsync", left + 4, yOf(end - 1) + down + 8);
  for (const [, end] of pulsesOf(SIGNAL.hsync).slice(0, 1)) pen.fillText("hsync", left + (end % LINE) * across + 4, top + 2 * down + 8);
  for (const [start] of pulsesOf(SIGNAL.display).slice(0, 1)) pen.fillText("display", left + 4, yOf(start) - 8);
  pen.fillStyle = INK.crtc;
  for (const [start] of pulsesOf(SIGNAL.restart)) pen.fillRect(left + (start % LINE) * across, yOf(start) - 0.5, 12, 1.5);
  let lowest = -Infinity;
  for (const { start, end, handler } of [...stretches].sort((a, b) => yOf(a.start) - yOf(b.start))) {
    lowest = Math.max(yOf(handler?.firstStart ?? start + LINE) + 8, lowest + 15);
    const moves = handler && handler.lastStart > handler.firstStart ? `, moves to ${position(handler.lastStart)}` : "";
    tag(handler ? `${handler.name} ${position(handler.firstStart)}${moves}` : `${end - start} free`, lowest);
  }
}

/** @param {Pen} pen @param {View} view @param {number} width @param {number} height */
function drawRulers(pen, { across, down, left, top }, width, height) {
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, width, MARGIN.top);
  pen.fillRect(0, 0, MARGIN.left, height);
  pen.fillStyle = "#111";
  /** @param {number} size @param {number} room */
  const step = (size, room) => 2 ** Math.max(0, Math.ceil(Math.log2(room / size)));
  pen.textAlign = "center";
  for (let column = 0; column < LINE; column += step(across, 30)) {
    const x = left + column * across;
    if (x < MARGIN.left) continue;
    pen.fillText(`${column}`, x, 8);
    pen.fillRect(x, MARGIN.top - 4, 1, 4);
  }
  pen.textAlign = "right";
  for (let line = 0; line < LINES; line += step(down, 14)) {
    const y = top + (line + 0.5) * down;
    if (y >= MARGIN.top) pen.fillText(`${line}`, MARGIN.left - 7, y);
  }
}

/** @param {Pen} pen @param {View} view @param {number} width @param {number} height @param {Statement | null} chosen */
function drawFrame(pen, view, width, height, chosen) {
  const { across, down, left, top } = view;
  const size = Math.min(Math.max(down * 0.38, 1.4), 7);
  pen.clearRect(0, 0, width, height);
  drawScreen(pen, view);
  const first = Math.max(0, Math.floor(-top / down));
  const shown = byLine.slice(first, Math.ceil((height - top) / down));
  for (const layer of ["pieces", "chosen", "writes"]) {
    shown.forEach((items, index) => {
      const y = top + (first + index) * down;
      for (const { item, base } of items) {
        const [from, to] = [item.start, item.end].map((time) => left + Math.min(Math.max(time - base, 0), LINE) * across);
        if (layer === "pieces" && !item.write) drawPiece(pen, item, from, y, to - from, down);
        if (layer === "chosen" && !item.write && sharesRow(item.statement, chosen)) {
          pen.fillStyle = "#ffc40080";
          pen.fillRect(from, y, to - from, down);
          pen.fillStyle = "#111";
          for (const x of [from, to]) pen.fillRect(x - 1, y, 2, down);
        }
        if (layer !== "writes" || !item.write) continue;
        if (item.isInexact) drawSmear(pen, item.write.device, from, to, y + down / 2, Math.max(down * 0.7, 1.5));
        if (item.start >= base) drawMark(pen, item.write.device, !item.isOptional && !item.isInexact, from, y + down / 2, size);
      }
    });
  }
  drawCaptions(pen, view, width);
  drawRulers(pen, view, width, height);
}

/** A small picture for the legend. @param {string} kind */
function drawSample(kind) {
  const canvas = Object.assign(document.createElement("canvas"), { width: 22, height: 14 });
  const pen = /** @type {Pen} */ (canvas.getContext("2d"));
  if (kind in INK) drawMark(pen, /** @type {Device} */ (kind), true, 11, 7, 5);
  else if (kind === "optional") drawMark(pen, "other", false, 11, 7, 5);
  else if (kind === "smear") drawSmear(pen, "other", 1, 21, 7, 10);
  else if (kind === "handler" || kind === "main") {
    for (const fill of kind === "main" ? [SHADE.main, MAIN_DOTS] : [SHADE.handler]) {
      pen.fillStyle = fill;
      pen.fillRect(0, 1, 22, 13);
    }
  } else drawPiece(pen, { isFree: kind === "free" }, 0, 1, 22, 13);
  return canvas;
}
