// A ring's plan: each wavelength is a circle, each lightpath an arc of it, and each ADM a mark where arcs end.

const MOST_CIRCLES = 20; // at a time
const ARC_COLOURS = [COLOURS.working, "#56b4e9"]; // by turns, so that the eye can follow one circle

class RingView {
  constructor() {
    const { turn, adms } = plan.ring;
    this.canvas = byId("ring-canvas");
    this.order = Array.from(turn, tailOf);
    this.nodePlace = new Map(this.order.map((node, place) => [node, place]));
    this.linkPlace = new Map(Array.from(turn, (arc, place) => [arc >> 1, place]));
    this.highest = Math.max(1, largest(hops.wavelength));
    this.wavelengthHops = positionsByKey(hops.wavelength, this.highest + 1);
    this.wavelengthAdms = positionsByKey(adms.wavelength, this.highest + 1);
    const pages = Math.ceil(this.highest / MOST_CIRCLES);
    this.perPage = Math.ceil(this.highest / pages);
    this.pager = fill(
      byId("ring-page"),
      range(0, pages).map((page) => element("option", this.pageName(page))),
    );
    const redraw = (this.pager.onchange = nextFrame(() => this.draw()));
    this.canvas.onpointermove = (event) => this.hover(event);
    this.canvas.onpointerleave = () => tooltip();
    this.canvas.onclick = (event) => this.servicesAt(event).slice(0, 1).forEach((service) => showService(service));
    fill(byId("ring-legend"), this.legend());
    fill(byId("ring-adms"), this.admTable());
    onResize(this.canvas, redraw);
    follow(({ service = null }) => {
      if (service !== null)
        this.pager.selectedIndex = Math.floor((hops.wavelength[pathStart[2 * service]] - 1) / this.perPage);
      redraw();
    });
  }

  wavelengthsOn(page) {
    return range(page * this.perPage + 1, Math.min(this.highest, (page + 1) * this.perPage) + 1);
  }

  pageName(page) {
    const shown = this.wavelengthsOn(page);
    return `${figure(shown[0])}–${figure(shown.at(-1))} of ${figure(this.highest)}`;
  }

  admMark(ends, radius) {
    return ends > 1
      ? { radius, fill: COLOURS.ink, edge: "white" }
      : { shape: "square", radius: 0.8 * radius, fill: COLOURS.converter };
  }

  legend() {
    return [
      lineEntry("lightpath (two shades by turns)", { colour: ARC_COLOURS[0], width: 4 }),
      lineEntry("free", { colour: COLOURS.faint, width: 1 }),
      markEntry("ADM shared by two lightpaths", this.admMark(2, 5)),
      markEntry("ADM of one lightpath", this.admMark(1, 5)),
    ];
  }

  admTable() {
    const { node, ends } = plan.ring.adms;
    const byNode = positionsByKey(node, nodes.id.length);
    const columns = [
      { title: "Node", cell: nodeName },
      summedColumn("Lightpath ends", (each) => sum(byNode[each].map((adm) => ends[adm]))),
      summedColumn("Shared ADMs", (each) => byNode[each].filter((adm) => ends[adm] > 1).length),
      summedColumn("All ADMs", (each) => byNode[each].length),
    ];
    return listing("adms", columns, this.order, 100, { noun: "node" });
  }

  angle(place) {
    return 2 * Math.PI * (place / this.order.length - 0.25);
  }

  point(place, radius) {
    return [radius * Math.cos(this.angle(place)), radius * Math.sin(this.angle(place))];
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const context = contextOf(this.canvas, width, height);
    context.translate(width / 2, height / 2);
    const outer = Math.min(width / 2 - 40, height / 2 - 34);
    this.shown = this.wavelengthsOn(this.pager.selectedIndex);
    this.gap = Math.min(26, (0.8 * outer) / this.shown.length);
    this.inner = outer - this.gap * (this.shown.length - 0.5);
    this.drawSpokes(context, outer, width);
    this.shown.forEach((wavelength, at) => this.drawCircle(context, wavelength, this.inner + at * this.gap));
  }

  drawSpokes(context, outer, width) {
    const every = Math.ceil((24 * this.order.length) / (2 * Math.PI * outer));
    context.font = font(12, 600);
    this.order.forEach((node, place) => {
      if (place % every) return;
      setPen(context, { colour: COLOURS.reserved, width: 1 });
      strokeLine(context, [this.point(place, this.inner - this.gap / 2), this.point(place, outer + 4)]);
      const [x, y] = this.point(place, outer + 15);
      const align = Math.abs(x) < 10 ? "center" : x > 0 ? "left" : "right";
      const along = (2 * Math.PI * outer * every) / this.order.length - 6;
      const room = Math.abs(x) < outer / 3 ? along : width / 2 - Math.abs(x) - 4;
      if (context.measureText(nodeName(node)).width <= room || room >= along)
        return drawText(context, shortened(context, nodeName(node), room), x, y, align);
      // There is more room along the circle than beside it.
      context.save();
      context.translate(x, y);
      context.rotate(this.angle(place) + (y > 0 ? -0.5 : 0.5) * Math.PI);
      drawText(context, shortened(context, nodeName(node), along), 0, 0, "center");
      context.restore();
    });
  }

  drawCircle(context, wavelength, radius) {
    const strokeArc = (from, to, pen) => {
      setPen(context, pen);
      context.beginPath();
      context.arc(0, 0, radius, this.angle(from), this.angle(to));
      context.stroke();
    };
    strokeArc(0, this.order.length, { colour: COLOURS.faint, width: 1 });
    const width = Math.min(6, 0.36 * this.gap);
    for (const hop of this.wavelengthHops[wavelength]) {
      const place = this.linkPlace.get(linkOf(hop));
      const pen =
        serviceOf(hop) === selection.service
          ? { colour: COLOURS.failed, width: 2 * width }
          : { colour: ARC_COLOURS[wavelength % 2], width };
      strokeArc(place, place + 1.005, pen);
    }
    const { node, ends } = plan.ring.adms;
    for (const adm of this.wavelengthAdms[wavelength]) {
      drawMark(
        context,
        ...this.point(this.nodePlace.get(node[adm]), radius),
        this.admMark(ends[adm], Math.min(6, 0.4 * this.gap)),
      );
    }
    if (this.gap < 16 && wavelength !== this.shown[0] && wavelength % 5) return;
    context.font = font(11);
    const [x, y] = this.point(-0.5, radius);
    const half = context.measureText(`λ${wavelength}`).width / 2 + 2;
    context.clearRect(x - half, y - 6, 2 * half, 12);
    drawText(context, `λ${wavelength}`, x, y, "center");
  }

  /** The one service whose arc is under the pointer, or none. */
  servicesAt({ offsetX, offsetY }) {
    const [x, y] = [offsetX - this.canvas.clientWidth / 2, offsetY - this.canvas.clientHeight / 2];
    const wavelength = this.shown?.[Math.round((Math.hypot(x, y) - this.inner) / this.gap)];
    const place = Math.floor(((Math.atan2(y, x) / (2 * Math.PI) + 1.25) % 1) * this.order.length);
    return (this.wavelengthHops[wavelength] ?? [])
      .filter((hop) => this.linkPlace.get(linkOf(hop)) === place)
      .map(serviceOf);
  }

  hover(event) {
    const [service] = this.servicesAt(event);
    this.canvas.classList.toggle("pointing", service !== undefined);
    if (service === undefined) return tooltip();
    const wavelength = hops.wavelength[pathStart[2 * service]];
    tooltip(event, [
      services.id[service],
      serviceEnds(service),
      `Wavelength ${wavelength}, ${terahertz(wavelength)} THz`,
    ]);
  }
}
