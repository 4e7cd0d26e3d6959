// The best and mean value of the objective against its lower bound, over the time of the search.

class Curve {
  #points = [];

  constructor(canvas) {
    this.surface = new Surface(canvas, (surface) => this.#paint(surface));
  }

  /** `points` are [seconds, best, mean, bound], in the objective's ticks. */
  show(points, timescale) {
    this.#points = points;
    this.timescale = timescale;
    this.surface.repaint();
  }

  #paint(surface) {
    if (!this.#points.length) return;
    const { context, rem, width, height } = surface;
    const { unit, units_per_tick: scale } = this.timescale;
    const [seconds, best, mean, bound] = [1, scale, scale, scale].map((factor, column) =>
      this.#points.map((point) => point[column] * factor),
    );
    const [lowest, highest] = [Math.min(...bound), Math.max(...best, ...mean)];
    const margin = Math.max((highest - lowest) * 0.08, scale);
    const [low, high] = [Math.max(0, lowest - margin), highest + margin];
    const latest = Math.max(seconds.at(-1), 0.001);

    surface.font(0.78 * rem, "muted", "right");
    const [top, bottom] = [0.4 * rem, height - 1.2 * rem];
    const levels = roundValues(low, high, Math.min(6, (bottom - top) / (1.15 * rem)), scale);
    const labels = levels.map((level) => formatNumber(level) + (unit === "ticks" ? "" : ` ${unit}`));
    const left = Math.max(rem, ...labels.map((label) => surface.textWidth(label))) + 0.6 * rem;
    const right = width - 1.2 * rem;
    const x = (second) => left + (second / latest) * (right - left);
    const y = (value) => bottom - ((value - low) / (high - low)) * (bottom - top);

    levels.forEach((level, index) => {
      const at = Math.round(y(level)) + 0.5;
      surface.line([[left, at], [right, at]], "line", 1);
      context.fillText(labels[index], left - 0.5 * rem, at);
    });
    context.textAlign = "center";
    for (const second of roundValues(0, latest, (right - left) / (5 * rem))) {
      context.fillText(`${formatNumber(second)} s`, x(second), height - 0.45 * rem);
    }

    const stepped = (values) =>
      values.flatMap((value, index) => [
        [x(seconds[index]), y(values[index - 1] ?? value)],
        [x(seconds[index]), y(value)],
      ]);
    const floor = [[left, y(bound[0])], ...stepped(bound)];
    context.beginPath();
    for (const point of [...stepped(best), ...stepped(bound).reverse()]) context.lineTo(...point);
    context.fillStyle = `${surface.colour("accent")}14`;
    context.fill();
    surface.line(floor, "bound", 0.11 * rem, [0.4 * rem, 0.3 * rem]);
    surface.line(stepped(mean), "mean", 0.1 * rem);
    surface.line(stepped(best), "accent", 0.16 * rem);
    context.beginPath();
    context.arc(...stepped(best).at(-1), 0.25 * rem, 0, 2 * Math.PI);
    context.fillStyle = surface.colour("accent");
    context.fill();
  }
}
