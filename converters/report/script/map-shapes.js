// Links and labels on the map. `points` holds the place of each node on the canvas.

/** The points of a link's line. Parallel links bow apart. */
function linkLine(link, points) {
  const ends = endsOf(link)
    .sort((a, b) => a - b)
    .map((node) => points[node]);
  const bundle = parallels[link];
  if (bundle.length === 1) return ends;
  const [[x1, y1], [x2, y2]] = ends;
  const gap = Math.min(0.3, 14 / (Math.hypot(x2 - x1, y2 - y1) || 1));
  const bow = (bundle.indexOf(link) - (bundle.length - 1) / 2) * gap;
  return range(0, 13).map((step) => {
    const along = step / 12;
    const aside = 4 * along * (1 - along) * bow;
    return [x1 + along * (x2 - x1) - aside * (y2 - y1), y1 + along * (y2 - y1) + aside * (x2 - x1)];
  });
}

/** The point at this share of the way along a line. */
function pointAlong(line, share) {
  const at = share * (line.length - 1);
  const [before, after] = [line[Math.floor(at)], line[Math.ceil(at)]];
  return before.map((from, axis) => from + (at % 1) * (after[axis] - from));
}

/** The same line, so many pixels to one side. */
function shiftedLine(line, pixels) {
  const bearing = Math.atan2(line.at(-1)[1] - line[0][1], line.at(-1)[0] - line[0][0]);
  return line.map(([x, y]) => [x - pixels * Math.sin(bearing), y + pixels * Math.cos(bearing)]);
}

function strokeLine(context, line) {
  context.beginPath();
  for (const [x, y] of line) context.lineTo(x, y);
  context.stroke();
}

function distanceToLine(line, x, y) {
  let least = Infinity;
  for (let at = 1; at < line.length; at++) {
    const [[x1, y1], [x2, y2]] = [line[at - 1], line[at]];
    const along = clamp(((x - x1) * (x2 - x1) + (y - y1) * (y2 - y1)) / ((x2 - x1) ** 2 + (y2 - y1) ** 2 || 1), 0, 1);
    least = Math.min(least, Math.hypot(x1 + along * (x2 - x1) - x, y1 + along * (y2 - y1) - y));
  }
  return least;
}

const SIDES = [-1, 0, 1].flatMap((dy) => [1, 0, -1].map((dx) => [dx, dy])).filter(([dx, dy]) => dx || dy);

/** Writes labels where they cover no other label and no node, and leaves out those that find no such place. */
class Labeller {
  constructor(context, width, height) {
    Object.assign(this, { context, width, height, taken: [], nodes: [] });
  }

  addNode(point, radius) {
    this.keepClear(...point, radius);
    this.nodes.push({ point, radius });
  }

  keepClear(x, y, halfWidth, halfHeight = halfWidth) {
    this.taken.push({ x, y, halfWidth, halfHeight });
  }

  /** The first of the places that is free for a box of this size, which is then taken. */
  take(places, halfWidth, halfHeight) {
    const place = places.find(
      ([x, y]) =>
        x > halfWidth &&
        x < this.width - halfWidth &&
        y > halfHeight &&
        y < this.height - halfHeight &&
        !this.taken.some(
          (box) => Math.abs(box.x - x) < box.halfWidth + halfWidth && Math.abs(box.y - y) < box.halfHeight + halfHeight,
        ),
    );
    if (place) this.keepClear(...place, halfWidth, halfHeight);
    return place;
  }

  /** A node's name: away from other nodes, whose name it might seem, and from the links to its `neighbours`. */
  name(text, point, radius, neighbours, { weight, colour }) {
    const [x, y] = point;
    const { context } = this;
    context.font = font(12, weight);
    text = shortened(context, text, 170);
    const half = context.measureText(text).width / 2 + 1;
    const bearings = neighbours.map(([toX, toY]) => Math.atan2(toY - y, toX - x));
    const others = this.nodes.filter((node) => node.point !== point);
    const options = SIDES.map(([dx, dy]) => {
      const place = [x + dx * (half + radius + (dy ? -1 : 3)), y + dy * (radius + 8)];
      const isNear = ({ point: [atX, atY], radius }) =>
        Math.abs(atX - place[0]) < half + radius + 10 && Math.abs(atY - place[1]) < radius + 13;
      const crossings = sum(bearings.map((bearing) => Math.exp(4 * Math.cos(bearing - Math.atan2(dy, dx)))));
      return { place, cost: crossings + 100 * others.filter(isNear).length + (dx && dy ? 3 : 0) };
    });
    const places = options.sort((a, b) => a.cost - b.cost).map((option) => option.place);
    const place = this.take(places, half, 7);
    if (!place) return;
    context.textAlign = "center";
    setPen(context, { colour: "white", width: 4 });
    context.strokeText(text, ...place);
    drawText(context, text, ...place, "center", colour);
  }

  /** A number in a disc beside a point. It is never left out. */
  badge(text, [x, y], colour) {
    const places = [-1, 1].flatMap((dy) => [1, -1].map((dx) => [x + 17 * dx, y + 12 * dy]));
    const place = this.take(places, 8, 8) ?? places[0];
    drawMark(this.context, ...place, { radius: 8, fill: colour, edge: "white" });
    this.context.font = font(11, 600);
    drawText(this.context, text, place[0], place[1] + 0.5, "center", "white");
  }

  /** A few letters in a box on a line. */
  tag(text, line, colour, isSmall) {
    const { context } = this;
    context.font = font(isSmall ? 10 : 11, 600);
    const half = context.measureText(text).width / 2 + (isSmall ? 2 : 4);
    const high = isSmall ? 6 : 8;
    const places = [0.5, 0.35, 0.65].map((share) => pointAlong(line, share));
    const place = this.take(places, half, high);
    if (!place) return;
    context.beginPath();
    context.roundRect(place[0] - half, place[1] - high, 2 * half, 2 * high, 4);
    context.fillStyle = "white";
    context.fill();
    setPen(context, { colour, width: 1.25 });
    context.stroke();
    drawText(context, text, place[0], place[1] + 0.5, "center");
  }
}
