// The views measure themselves, so they are shown before they start.

for (const part of document.querySelectorAll(".scripted")) part.hidden = false;
for (const id of ["ring", "design"]) byId(id).hidden = document.querySelector(`nav [href="#${id}"]`).hidden = !plan[id];

if (plan.ring) new RingView();
if (plan.design) startDesign();
startExplorer();
new Spectrum();
startAdvice();

// The first frame has been drawn by then.
requestAnimationFrame(() => setTimeout(() => (document.body.dataset.ready = Math.round(performance.now()))));
