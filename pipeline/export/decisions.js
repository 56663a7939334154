// The reviewer's decisions: those that the run read, and the marks made since. Marks outlive a reload.
"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const STORE = `nencho ${location.pathname}`;
const NO_DECISION = { decision: "", note: "", price: "", decided: "", answer: "" };
const marks = recalledMarks();

function recalledMarks() {
  try {
    const isNew = ([id, made]) => {
      const read = data.decisions[id];
      return read ? !(Date.parse(read.decided) >= Date.parse(made.decided)) : made.decision;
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
    onbeforeunload = event => [...marks.values()].some(made => !made.isSaved) && event.preventDefault();
  }
}

function decisionOn(id) {
  return marks.get(id) || data.decisions[id] || NO_DECISION;
}

// An empty decision withdraws an earlier one, in whichever review file that is.
// `word` is a decision, and after a colon any answer that goes with it.
function mark(id, word, note, price = "") {
  const [, decision, answer] = word.match(/^(\w*):?(.*)$/);
  marks.set(id, { decision, note, price, decided: new Date().toISOString(), answer });
}

function wordOn(id) {
  const { decision, answer } = decisionOn(id);
  return answer ? `${decision}:${answer}` : decision;
}

// A leading ' keeps Excel from running a note as a formula. nencho takes it off again.
function csvCell(text) {
  return `"${text.replace(/^[=+\-@＝＋－＠'\t]/, "'$&").replaceAll('"', '""')}"`;
}

function saveDecisions() {
  const all = new Map([...Object.entries(data.decisions), ...marks]);
  const rows = [...all].filter(([, d]) => !d.isImplied).map(([id, d]) => `${[id, d.decision, csvCell(d.note), d.price, d.decided, csvCell(d.answer || "")]}\r\n`);
  const file = new Blob(["\ufeffid,decision,note,price,decided,answer\r\n", ...rows], { type: "text/csv" });
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: "review.csv" }).click();
  for (const made of marks.values()) made.isSaved = true;
}

