// Keeps the reviewer's decisions, earlier ones included, and saves them as review.csv.
"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const decisions = new Map(data.decisions.map(([id, decision, note]) => [id, { decision, note }]));
const save = document.getElementById("save");

function reviewControls(ids) {
  const controls = document.getElementById("review").content.firstElementChild.cloneNode(true);
  const { decision, note } = controls.elements;
  const earlier = decisions.get(ids[0]);
  decision.value = earlier ? earlier.decision : "";
  note.value = earlier ? earlier.note : "";
  controls.addEventListener("submit", event => event.preventDefault());
  controls.addEventListener("input", () => {
    for (const id of ids) {
      if (decision.value) decisions.set(id, { decision: decision.value, note: note.value });
      else decisions.delete(id);
    }
    save.classList.add("unsaved");
  });
  return controls;
}

// A leading ' keeps Excel from running a note as a formula. nencho takes it off again.
function csvCell(text) {
  return `"${text.replace(/^[=+\-@＝＋－＠']/, "'$&").replaceAll('"', '""')}"`;
}

save.addEventListener("click", () => {
  const rows = [...decisions].map(([id, { decision, note }]) => `${id},${decision},${csvCell(note)}\r\n`);
  const file = new Blob(["\ufeffid,decision,note\r\n", ...rows], { type: "text/csv" });
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: "review.csv" }).click();
  save.classList.remove("unsaved");
  document.getElementById("saved").hidden = false;
});

for (const card of document.querySelectorAll("article[data-id]")) card.append(reviewControls([card.dataset.id]));
