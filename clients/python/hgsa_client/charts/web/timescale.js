// Ticks as the user's own unit or clock time. The fields are those of layout/timescale.py.

const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const formatNumber = new Intl.NumberFormat("en", { maximumFractionDigits: 6 }).format;

/** The multiples of a step of 1, 2 or 5 times a power of ten that lie in a range. */
function roundValues(low, high, most, finest = 0) {
  const least = Math.max((high - low) / most, finest) || 1;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((factor) => power * factor >= least);
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return Array.from({ length }, (_, index) => (first + index) * step + 0);
}

/** The weekday, the date, and the time with or without seconds, of a wall clock's reading. */
function readWallClock(seconds, withSeconds) {
  const wall = new Date(Math.round(seconds * 1000));
  const [date, time] = wall.toISOString().split("T");
  return [WEEKDAYS[wall.getUTCDay()], date, time.slice(0, withSeconds ? 8 : 5)];
}

class Timescale {
  constructor(fields) {
    Object.assign(this, fields);
    this.dated = this.wall_origins.length > 0;
  }

  duration(ticks) {
    const units = ticks * this.units_per_tick;
    if (this.unit === "ticks") return formatNumber(units);
    if (Math.abs(units * 1000 - Math.round(units * 1000)) < 1e-6 || this.unit === "s") {
      return `${formatNumber(units)} ${this.unit}`;
    }
    // A third of an hour has no exact decimal.
    const seconds = ticks * this.seconds_per_tick;
    const parts = [
      [Math.floor(seconds / 3600), "h"],
      [Math.floor(seconds / 60) % 60, "min"],
      [seconds % 60, "s"],
    ];
    return parts.flatMap(([count, unit]) => (count ? [formatNumber(count), unit] : [])).join(" ");
  }

  time(tick) {
    if (!this.dated) return this.duration(tick);
    const [, origin] = this.wall_origins.findLast(([since]) => since <= tick) ?? this.wall_origins[0];
    const wall = origin + tick * this.seconds_per_tick;
    return readWallClock(wall, wall % 60 !== 0).join(" ");
  }

  /** At most about `most` round numbers or clock times. Whole days are left to `calendar`. */
  marks(first, last, most) {
    if (this.dated) return this.#clockMarks(first, last, most);
    const scale = this.units_per_tick;
    const values = roundValues(first * scale, last * scale, most, scale);
    return values.map((value) => ({ tick: value / scale, label: formatNumber(value) }));
  }

  #clockMarks(first, last, most) {
    const least = Math.max((last - first) / most, 1) * this.seconds_per_tick;
    const step = this.clock_steps.find((each) => each >= least);
    const marks = [];
    (step ? this.wall_origins : []).forEach(([since, origin], index) => {
      const until = this.wall_origins[index + 1]?.[0] ?? Infinity;
      const begins = origin + Math.max(since, first) * this.seconds_per_tick;
      for (let wall = Math.ceil(begins / step) * step; ; wall += step) {
        const tick = (wall - origin) / this.seconds_per_tick;
        if (tick >= until || tick > last) break;
        marks.push({ tick, label: readWallClock(wall, step < 60).at(-1) });
      }
    });
    return marks;
  }
}
