// The reviewer's decisions: those that the run read, and the marks made since. Marks outlive a reload.
"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const STORE = `nencho ${location.pathname}`;
const NO_DECISION = { decision: "", note: "", price: "", decided: "" };
const marks = recalledMarks();

function recalledMarks() {
  try {
    const isNew = ([id, mark]) => {
      const read = data.decisions[id];
      return read ? !(Date.parse(read.decided) >= Date.parse(mark.decided)) : mark.decision;
    };
    return new Map(JSON.parse(localStorage.getItem(STORE) || "[]").filter(isNew));
  } catch {
    return new Map();
  }
}

function keepMarks() {
  try {
    localStorage.setItem(STORE, JSON.stringify([...marks]));
  } catch {
    onbeforeunload = event => [...marks.values()].some(mark => !mark.isSaved) && event.preventDefault();
  }
}

function decisionOn(id) {
  return marks.get(id) || data.decisions[id] || NO_DECISION;
}

// An empty decision withdraws an earlier one, in whichever review file that is.
function decide(id, decision, note, price = "") {
  marks.set(id, { decision, note, price, decided: new Date().toISOString() });
}

// A leading ' keeps Excel from running a note as a formula. nencho takes it off again.
function csvCell(text) {
  return `"${text.replace(/^[=+\-@＝＋－＠'\t]/, "'$&").replaceAll('"', '""')}"`;
}

function saveDecisions() {
  const all = new Map([...Object.entries(data.decisions), ...marks]);
  const rows = [...all].map(([id, d]) => `${id},${d.decision},${csvCell(d.note)},${d.price},${d.decided}\r\n`);
  const file = new Blob(["\ufeffid,decision,note,price,decided\r\n", ...rows], { type: "text/csv" });
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: "review.csv" }).click();
  for (const mark of marks.values()) mark.isSaved = true;
}

