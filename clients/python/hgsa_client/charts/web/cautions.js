// What a planner must know before trusting the headline. The fields are those of cautions.py.

const CAUTIONS_IN_VIEW = 3;

/** A title and its lines, of which all but the first few are folded away. */
function foldedLines([title, lines, more], inView = CAUTIONS_IN_VIEW) {
  const list = (texts) => texts.length && element("ul", texts.map((text) => element("li", text)));
  const andMore = (tag, count) => count && element(tag, `and ${formatNumber(count)} more`);
  const [folded, unlisted] = [lines.slice(inView), andMore("p", more)];
  const rest = folded.length && element("details", [andMore("summary", folded.length + more), list(folded), unlisted]);
  return [title && element("strong", title), list(lines.slice(0, inView)), rest || unlisted];
}
