// Which part of the map is in view, and the ways to move it: dragging, the wheel, pinching and the keys.

class Camera {
  /** `moved` is called after each move, and `clicked` with the event of a press that dragged nothing. */
  constructor(canvas, moved, clicked) {
    Object.assign(this, { canvas, moved, pointers: new Map(), travelled: 0, pageScrolled: -Infinity });
    canvas.onpointerdown = (event) => this.press(event);
    canvas.addEventListener("pointermove", (event) => this.drag(event));
    canvas.onpointerup = canvas.onpointercancel = (event) => this.pointers.delete(event.pointerId);
    canvas.onclick = (event) => this.travelled < 5 && clicked(event);
    canvas.onkeydown = (event) => this.key(event);
    canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    addEventListener("scroll", (event) => (this.pageScrolled = event.timeStamp));
  }

  /** How far the view is zoomed in from that of the whole network. */
  get zoom() {
    return this.scale / this.wholeScale;
  }

  point(node) {
    return [
      this.width / 2 + (nodes.x[node] - this.x) * this.scale,
      this.height / 2 - (nodes.y[node] - this.y) * this.scale,
    ];
  }

  showAll() {
    this.width = this.canvas.clientWidth;
    this.height = this.canvas.clientHeight;
    Object.assign(this, this.framing(indices(nodes.id)));
    this.wholeScale = this.scale;
    this.moved();
  }

  /** Bring these nodes into view, unless they are there already and large enough to read. */
  show(shown) {
    const framing = this.framing(shown);
    const inView = shown
      .map((node) => this.point(node))
      .every(([x, y]) => x > 0 && x < this.width && y > 0 && y < this.height);
    const closest = this.wholeScale * clamp(Math.sqrt(nodes.id.length / 6), 1, 12);
    if (inView && (framing.scale < 4 * this.scale || this.scale >= closest)) return;
    Object.assign(this, framing, { scale: clamp(0.7 * framing.scale, this.wholeScale, closest) });
    this.moved();
  }

  framing(shown) {
    const [[x, wide], [y, high]] = [nodes.x, nodes.y].map((places) => {
      const sorted = Float64Array.from(shown, (node) => places[node]).sort();
      return [(sorted[0] + sorted.at(-1)) / 2, sorted.at(-1) - sorted[0]];
    });
    const scale = Math.min((this.width * 0.84) / wide, (this.height - 72) / high);
    return { x, y, scale: Number.isFinite(scale) ? scale : 1 };
  }

  pan(right, down) {
    this.x -= right / this.scale;
    this.y += down / this.scale;
    this.moved();
  }

  zoomBy(factor, x = this.width / 2, y = this.height / 2) {
    if (this.zoom * factor <= 1.001) return this.showAll();
    this.pan(this.width / 2 - x, this.height / 2 - y);
    this.scale = Math.min(this.scale * factor, 500 * this.wholeScale);
    this.pan(x - this.width / 2, y - this.height / 2);
  }

  press(event) {
    if (event.button) return;
    if (!this.pointers.size) this.travelled = 0;
    this.pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    this.canvas.setPointerCapture(event.pointerId);
  }

  drag({ pointerId, offsetX: x, offsetY: y }) {
    if (!this.pointers.has(pointerId)) return;
    const [oldX, oldY] = this.pointers.get(pointerId);
    const other = [...this.pointers].find(([id]) => id !== pointerId)?.[1];
    this.pointers.set(pointerId, [x, y]);
    this.travelled += Math.hypot(x - oldX, y - oldY);
    if (!other) return this.pan(x - oldX, y - oldY);
    const apart = (fromX, fromY) => Math.max(1, Math.hypot(fromX - other[0], fromY - other[1]));
    this.zoomBy(apart(x, y) / apart(oldX, oldY), ...other);
  }

  wheel(event) {
    // A reader who is scrolling the page past the map goes on scrolling.
    const passing = event.timeStamp - this.pageScrolled < 400 || (event.deltaY > 0 && this.zoom <= 1);
    if (passing && !event.ctrlKey) return;
    event.preventDefault();
    this.zoomBy(2 ** clamp(-event.deltaY / (event.deltaMode ? 6 : 200), -1, 1), event.offsetX, event.offsetY);
  }

  key(event) {
    const action = {
      ArrowLeft: () => this.pan(60, 0),
      ArrowRight: () => this.pan(-60, 0),
      ArrowUp: () => this.pan(0, 60),
      ArrowDown: () => this.pan(0, -60),
      "+": () => this.zoomBy(1.5),
      "=": () => this.zoomBy(1.5),
      "-": () => this.zoomBy(1 / 1.5),
      0: () => this.showAll(),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }
}
