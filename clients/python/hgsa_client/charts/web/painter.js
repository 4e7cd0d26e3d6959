// The marks of one frame. Only the lanes and ticks in view cost anything.

const MOST_LINKS = 250; // as in layout/styles.py
const DIMMED = 0.16;

class Painter {
  /** `look` has `emphasised(item, of)`, the `picked` layer, `hiddenLinks`, the `current` item and `telling`. */
  constructor(surface, view, look) {
    Object.assign(this, { surface, view, look });
    ({ context: this.context, rem: this.rem } = surface);
    this.scene = view.scene;
    this.lanes = view.visibleLanes();
    this.pixel = 1 / devicePixelRatio;
  }

  paint() {
    const { surface, view, scene, look, rem } = this;
    const spill = 0.35 * rem; // for a glyph or an outline at either end
    const width = view.right - view.left + 2 * spill;
    surface.within(view.left - spill, view.top, width, view.bottom - view.top, () => {
      for (const layer of scene.layers) {
        if (!layer.on_request || layer.style.name === look.picked) this.#layer(layer);
      }
      for (const links of scene.links) {
        if (!look.hiddenLinks.has(links.style.name)) this.#links(links);
      }
      for (const layer of scene.layers) if (layer.label.length) this.#labels(layer);
      if (view.folds.spans.length) for (const layer of scene.layers) this.#days(layer);
      if (look.current !== null) {
        const { layer, mark } = scene.place(look.current);
        this.context.lineWidth = 0.17 * rem;
        this.context.strokeStyle = surface.colour("ink");
        this.#mark(layer, mark, false, true);
      }
    });
  }

  #visible(layer) {
    const { from, to } = this.view;
    const isInView = (mark) => layer.end[mark] >= from && layer.start[mark] <= to;
    return this.lanes.flatMap((lane) => this.scene.marks(layer, "lane", lane).filter(isInView));
  }

  /** Setting a colour costs more than drawing a mark, so marks that look alike go together. */
  #layer(layer) {
    const { context, look, rem } = this;
    const { fill, stroke, opacity, glyph } = layer.style;
    context.lineWidth = glyph || fill !== "none" ? 0.07 * rem : clamp(this.view.laneHeight / 14, 0.1 * rem, 0.15 * rem);
    context.strokeStyle = stroke;
    const shared = fill === "hatched" ? this.surface.hatching() : fill;
    const fillOf = (mark) => (fill === "own" ? layer.colour[mark] : shared);
    const isEmphasised = (mark) => look.emphasised(layer.item[mark], layer.of);
    for (const [emphasised, marks] of grouped(this.#visible(layer), isEmphasised)) {
      context.globalAlpha = opacity * (emphasised ? 1 : DIMMED);
      for (const [colour, alike] of grouped(marks, fillOf)) {
        context.fillStyle = colour;
        for (const mark of alike) this.#mark(layer, mark, fill !== "none", stroke !== "none");
      }
    }
    context.globalAlpha = 1;
  }

  #mark(layer, mark, filled, outlined) {
    const { context, rem } = this;
    const [x, y, width, height] = this.#box(layer, mark);
    const rounded = layer.label.length && width >= 0.6 * rem;
    if (!layer.style.glyph && !outlined && !rounded) {
      // On whole pixels, a crowd of thin bars keeps its colours and needs no blending.
      const { pixel } = this;
      const left = Math.round(x / pixel) * pixel;
      const snapped = Math.max(Math.round((x + width) / pixel) * pixel - left, pixel);
      if (filled && width > 0) context.fillRect(left, y, snapped, height);
      return;
    }
    const shape = new Path2D();
    if (layer.style.glyph) {
      const size = Math.min(rem / 14, this.view.laneHeight / 20);
      const folded = this.view.folds.spans.length && layer.days[mark] && layer.style.folded_glyph;
      shape.addPath(new Path2D(folded || layer.style.glyph), { a: size, d: size, e: x, f: y });
    } else {
      shape.roundRect(x, y, width, height, 0.18 * rem);
    }
    if (filled) context.fill(shape);
    if (outlined) context.stroke(shape);
  }

  /** A mark's [x, y, width, height], cut just outside the view. */
  #box(layer, mark) {
    const { view, rem } = this;
    const x = Math.max(view.x(layer.start[mark]), view.left - rem);
    const width = Math.min(view.x(layer.end[mark]), view.right + rem) - x;
    const [upper, lower] = layer.heights[mark] ?? [layer.style.top, layer.style.bottom];
    const top = Math.round(view.y(layer.lane[mark] + upper));
    const height = Math.max(Math.round(view.laneHeight * (lower - upper)), 1);
    if (!layer.label.length) return [x, top, width, height];
    // A bar is a hair short so that neighbours stay apart, but never too thin to see.
    return width > 4 ? [x + 0.5, top, width - 1, height] : [x, top, Math.max(width, 0.5), height];
  }

  #labels(layer) {
    const { surface, context, view, rem } = this;
    const height = view.laneHeight * (layer.style.bottom - layer.style.top);
    const twoLines = height >= 1.7 * rem;
    const size = Math.min(0.85 * rem, height * (twoLines ? 0.43 : 0.85));
    if (size < 0.62 * rem) return;
    surface.font(size, "ink", "center");
    for (const mark of this.#visible(layer)) {
      if ((layer.end[mark] - layer.start[mark]) * view.scale < 0.6 * rem) continue;
      // Only the part in view counts, since an id that the edge cuts reads as another.
      const [x, right] = [layer.start[mark], layer.end[mark]].map((it) => clamp(view.x(it), view.left, view.right));
      const width = right - x - 1;
      if (width < 0.6 * rem || !this.look.emphasised(layer.item[mark], layer.of)) continue;
      const lines = this.#lines(layer.label[mark], width - 0.1 * rem, twoLines);
      const top = view.y(layer.lane[mark] + 0.5) + 0.5 - ((lines.length - 1) * size) / 2;
      lines.forEach((line, index) => context.fillText(line, (x + right) / 2, top + index * size));
    }
  }

  /** A pin in folded time says on which day it really stands. Those one under another share the first's. */
  #days(layer) {
    const { surface, context, view, rem } = this;
    if (!layer.style.glyph) return;
    surface.font(0.72 * rem, "ink", "right");
    Object.assign(context, { strokeStyle: surface.colour("paper"), lineWidth: 0.18 * rem, lineJoin: "round" });
    const y = (mark) => view.y(layer.lane[mark] + 0.4);
    const isShown = (mark) => layer.days[mark] && y(mark) > view.top + 0.3 * rem && this.look.emphasised(layer.item[mark]);
    this.#visible(layer).filter(isShown).forEach((mark, index, marks) => {
      const [day, x] = [layer.days[mark], view.x(layer.start[mark]) - 0.8 * rem];
      if (day === layer.days[marks[index - 1]] || x - surface.textWidth(day) < view.left) return;
      for (const draw of ["strokeText", "fillText"]) context[draw](day, x, y(mark));
    });
  }

  #lines([whole, shorter, detail], width, twoLines) {
    const { surface, look } = this;
    const fits = (text) => surface.textWidth(text) <= width;
    const fitted = (text) => surface.fitted(text, width, look.telling.get(text));
    const name = [whole, ...shorter].find(fits) ?? fitted(whole);
    if (twoLines) return [name, fitted(detail)].filter(Boolean);
    return name && detail && fits(`${name} · ${detail}`) ? [`${name} · ${detail}`] : [name];
  }

  #links({ style, ends, ticks }) {
    const { context, scene, view, rem, look } = this;
    const inView = (lane) => lane >= this.lanes[0] && lane <= this.lanes.at(-1);
    // An order that is picked out keeps its links to the others.
    const isShown = (link) => link[style.name === "order-links" ? "some" : "every"]((it) => look.emphasised(it));
    const links = ends.flatMap((link, index) => {
      const [before, after] = link.map((item) => scene.place(item));
      const [leaves, arrives] = ticks[index] ?? [before.end, after.start];
      const isInView = arrives >= view.from && leaves <= view.to && (inView(before.lane) || inView(after.lane));
      return isInView && isShown(link) ? [[link, [leaves, scene.level(link[0])], [arrives, scene.level(link[1])]]] : [];
    });
    const crowded = links.length > MOST_LINKS;
    const radius = clamp(view.laneHeight / 13, 0.07 * rem, 0.22 * rem);
    context.fillStyle = context.strokeStyle = style.stroke;
    for (const [link, ...places] of links) {
      const points = places.map(([tick, level]) => [view.x(tick), view.y(level)]);
      const current = link.includes(look.current);
      if (current || !crowded) {
        context.globalAlpha = current ? 1 : links.length > 20 ? 0.35 : 0.9;
        context.lineWidth = (current ? 0.15 : 0.08) * rem;
        context.stroke(new Path2D(`M${points.join("L")}`));
      }
      context.globalAlpha = crowded && !current ? 0.45 : 1;
      for (const [x, y] of points.filter(([, y]) => y > 0 && y < view.bottom)) {
        context.beginPath();
        context.arc(x, y, radius, 0, 2 * Math.PI);
        context.fill();
      }
    }
    context.globalAlpha = 1;
  }
}

function grouped(values, keyOf) {
  const groups = new Map();
  for (const value of values) {
    const key = keyOf(value);
    if (groups.has(key)) groups.get(key).push(value);
    else groups.set(key, [value]);
  }
  return groups;
}
