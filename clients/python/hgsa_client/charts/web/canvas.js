// What the curve and the Gantt chart both need from the page.

const TELLING = 9; // characters: the stub of a name that is shorter than this is only clutter

/** `content` is text, elements, or a list of both, less what is falsy. Text is never markup. */
function element(tag, content = [], properties = {}) {
  const made = document.createElement(tag);
  for (const child of [content].flat()) if (child) made.append(child);
  return Object.assign(made, properties);
}

function button(text, onclick, properties = {}) {
  return element("button", text, { type: "button", onclick, ...properties });
}

/** Gives an element the colour that the style sheet paints it or its swatch with. */
function coloured(made, colour) {
  made.style.setProperty("--colour", colour);
  return made;
}

/** The rows of a <dl>, from [label, text] pairs. */
function definitions(pairs) {
  return pairs.map(([label, text]) => element("div", [element("dt", label), element("dd", text)]));
}

function clamp(value, low, high) {
  return Math.max(low, Math.min(high, value));
}

/** At most `count` of the letters, with an ellipsis for each gap, as in abridging.py. */
function abridged(letters, count, telling) {
  const kept = new Set();
  for (const [start, end] of telling) {
    if (kept.size && kept.size + end - start > count) continue;
    for (let at = Math.max(start, end - count); at < end; at++) kept.add(at);
  }
  let head = 0;
  while (head < letters.length && (kept.size < count || kept.has(head))) kept.add(head++);
  while (head > 0 && /^\d\d$/.test(letters[head - 1] + letters[head])) kept.delete(--head);
  return letters.map((letter, at) => (kept.has(at) ? letter : "…")).join("").replace(/ ?…[… ]*/g, "…");
}

/** A canvas that is sharp on any screen, and is painted at most once a frame. */
class Surface {
  #pending = false;

  constructor(canvas, paint) {
    this.canvas = canvas;
    this.context = canvas.getContext("2d");
    this.paint = paint;
    // At once: until the next frame the browser would stretch the old picture to the new size.
    new ResizeObserver(() => this.#paintNow()).observe(canvas);
  }

  repaint() {
    if (this.#pending) return;
    this.#pending = true;
    this.canvas.ariaBusy = "true";
    requestAnimationFrame(() => {
      this.#pending = false;
      this.#paintNow();
      this.canvas.ariaBusy = "false";
    });
  }

  #paintNow() {
    if (!this.measure()) return;
    this.canvas.width = Math.round(this.width * devicePixelRatio);
    this.canvas.height = Math.round(this.height * devicePixelRatio);
    this.context.scale(devicePixelRatio, devicePixelRatio);
    this.context.textBaseline = "middle";
    this.context.textRendering = "optimizeSpeed"; // no ligatures, as in the style sheet
    this.paint(this);
  }

  /** Reads the size and the style, and says whether there is anything to paint on. */
  measure() {
    this.style = getComputedStyle(document.documentElement);
    this.rem = parseFloat(this.style.fontSize);
    this.width = this.canvas.clientWidth;
    this.height = this.canvas.clientHeight;
    return this.width > 0 && this.height > 0;
  }

  colour(name) {
    return this.style.getPropertyValue(`--${name}`);
  }

  font(pixels, colour, align, weight = 400) {
    this.context.font = `${weight} ${pixels}px ${this.style.fontFamily}`;
    this.context.fillStyle = this.colour(colour);
    this.context.textAlign = align;
  }

  textWidth(text) {
    return this.context.measureText(text).width;
  }

  /** `text`, or as much of it as fits with its `telling` parts, or nothing if that is too little. */
  fitted(text, width, telling = [], least = TELLING) {
    const full = this.textWidth(text);
    if (full <= width) return text;
    const letters = [...text];
    least = Math.min(least, letters.length * 0.7);
    for (let count = Math.floor((letters.length * width) / full); count >= least; count--) {
      const short = abridged(letters, count, telling);
      if (this.textWidth(short) <= width) return short;
    }
    return "";
  }

  /** A fill of diagonal lines. */
  hatching() {
    const size = Math.round(0.4 * this.rem);
    const tile = element("canvas", [], { width: size, height: size }).getContext("2d");
    tile.fillStyle = this.colour("desk");
    tile.fillRect(0, 0, size, size);
    tile.strokeStyle = this.colour("seam");
    tile.stroke(new Path2D(`M0 ${size}L${size} 0`));
    return this.context.createPattern(tile.canvas, "repeat");
  }

  /** Strokes a line through [x, y] points. */
  line(points, colour, width, dashes = []) {
    const { context } = this;
    context.beginPath();
    for (const [x, y] of points) context.lineTo(x, y);
    context.strokeStyle = this.colour(colour);
    context.lineWidth = width;
    context.lineJoin = "round";
    context.setLineDash(dashes);
    context.stroke();
    context.setLineDash([]);
  }

  /** Runs `paint` with everything outside a rectangle left untouched. */
  within(x, y, width, height, paint) {
    this.context.save();
    this.context.beginPath();
    this.context.rect(x, y, width, height);
    this.context.clip();
    paint();
    this.context.restore();
  }
}
