// What the drawn views have in common. The colours are Okabe and Ito's or near them, and each comes with a shape.

const COLOURS = {
  ink: "#1b2733",
  muted: "#566573",
  faint: "#d3dae1",
  free: "#edf0f4",
  working: "#0b62a8",
  dedicated: "#e69f00",
  shared: "#1fae87",
  reserved: "#aab3bc",
  converter: "#f5c842",
  regenerator: "#cc79a7",
  failed: "#c74600",
};
const CORNERS = { diamond: 4, hexagon: 6 };
const FONT = getComputedStyle(document.body).fontFamily;
const font = (size, weight = 400) => `${weight} ${size}px ${FONT}`;

/** A cleared context that draws in CSS pixels. */
function contextOf(canvas, width, height, density = devicePixelRatio) {
  canvas.width = Math.round(width * density);
  canvas.height = Math.round(height * density);
  const context = canvas.getContext("2d");
  context.scale(density, density);
  context.textBaseline = "middle";
  context.lineJoin = "round";
  return context;
}

function sizedContext(canvas, width, height, density) {
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  return contextOf(canvas, width, height, density);
}

/** A function that asks for `draw`, which then runs once before the next frame. */
function nextFrame(draw) {
  let asked = false;
  return () => {
    if (asked) return;
    asked = true;
    requestAnimationFrame(() => {
      asked = false;
      draw();
    });
  };
}

/** Call `resized` now and whenever the element changes size on the screen. Paper keeps the screen's picture. */
function onResize(target, resized) {
  let known;
  const check = () => {
    const size = `${target.clientWidth} ${target.clientHeight}`;
    if (size === known || matchMedia("print").matches) return;
    known = size;
    resized();
  };
  new ResizeObserver(nextFrame(check)).observe(target);
  check();
}

function setPen(context, { colour, width, dash = [] }) {
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.setLineDash(dash);
}

/** `shape` is "circle", "square", "diamond", "hexagon" or "cross". */
function drawMark(context, x, y, { shape = "circle", radius, fill = "white", edge = COLOURS.ink }) {
  context.beginPath();
  if (shape === "cross") {
    for (const side of [-radius, radius]) {
      context.moveTo(x - radius, y - side);
      context.lineTo(x + radius, y + side);
    }
    setPen(context, { colour: "white", width: 8 });
    context.stroke();
    setPen(context, { colour: fill, width: 4 });
    return context.stroke();
  }
  if (shape === "circle") context.arc(x, y, radius, 0, 2 * Math.PI);
  else if (shape === "square") context.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  else
    for (const corner of range(0, CORNERS[shape])) {
      const angle = (2 * Math.PI * corner) / CORNERS[shape];
      context.lineTo(x + Math.sin(angle) * radius, y - Math.cos(angle) * radius);
    }
  context.closePath();
  context.fillStyle = fill;
  context.fill();
  setPen(context, { colour: edge, width: radius < 3 ? 0.7 : 1.25 });
  context.stroke();
}

function drawText(context, text, x, y, align = "left", colour = COLOURS.ink) {
  context.textAlign = align;
  context.fillStyle = colour;
  context.fillText(text, x, y);
}

/** The text, with its end cut off if it is wider than `room`. */
function shortened(context, text, room) {
  if (context.measureText(text).width <= room) return text;
  const letters = [...text].slice(0, 80);
  while (letters.length && context.measureText(`${letters.join("")}…`).width > room) letters.pop();
  return `${letters.join("")}…`;
}

/** An entry of a legend. `paint` draws its sample into a box 24 high. */
function legendEntry(text, width, paint) {
  const canvas = element("canvas");
  paint(sizedContext(canvas, width, 24, Math.max(2, devicePixelRatio)));
  return element("span", canvas, text);
}

const markEntry = (text, mark) =>
  legendEntry(text, 2 * mark.radius + 4, (context) => drawMark(context, mark.radius + 2, 12, mark));

function lineEntry(text, pen) {
  return legendEntry(text, 24, (context) => {
    setPen(context, pen);
    context.moveTo(0, 12);
    context.lineTo(24, 12);
    context.stroke();
  });
}
