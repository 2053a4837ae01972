// The views measure themselves, so they are shown before they start.

for (const part of document.querySelectorAll(".scripted")) part.hidden = false;
const optional = { ring: plan.ring, design: plan.design, clients, bill, equipment, spans, margins: equipment?.segments.hops.length };
for (const [id, isThere] of Object.entries(optional)) byId(id).hidden = !isThere;

if (plan.ring) new RingView();
if (plan.design) startDesign();
if (clients) startClients();
if (bill) startBill();
if (equipment) startEquipment();
if (spans) startSpans();
startExplorer();
new Spectrum();
startAdvice();
for (const question of document.querySelectorAll(".question"))
  question.hidden = document.querySelector(`nav [href="#${question.id}"]`).hidden =
    !question.querySelector(".figures, section:not([hidden])");
new Address();

// The first frame has been drawn by then.
requestAnimationFrame(() => setTimeout(() => (document.body.dataset.ready = Math.round(performance.now()))));
