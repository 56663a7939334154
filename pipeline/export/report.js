// Filters the findings and draws the table of notices, a few hundred rows at a time.
// Text from a notice only ever goes in through textContent.
"use strict";
const STEP = 300;
const notices = JSON.parse(document.getElementById("data").textContent);
const form = document.getElementById("filters");
const more = document.getElementById("more");
const statusNames = Object.fromEntries([...form.elements.status.options].map(o => [o.value, o.text]));
const monthOfNotice = new Map(notices.map(([, file, number, , , month]) => [`${number}/${file}`, month]));
let limit = STEP;

function passes(name, ...values) {
  const wanted = form.elements[name].value;
  return wanted === "*" || values.includes(wanted);
}

function element(tag, text, className) {
  return Object.assign(document.createElement(tag), { textContent: text, className: className || "" });
}

function row([status, file, number, issuer, area, month, layout, verified, results]) {
  const tr = document.createElement("tr");
  tr.insertCell().append(element("span", statusNames[status], `badge ${status}`));
  for (const text of [number > 1 ? `${file} (${number})` : file, issuer, area, month, layout]) {
    tr.append(element("td", text));
  }
  const share = tr.insertCell();
  if (results) {
    share.append(Object.assign(element("progress", ""), { max: results, value: verified }), `${verified} / ${results}`);
  }
  return tr;
}

function draw() {
  const cards = [...document.querySelectorAll("article")];
  for (const card of cards) {
    const { status, issuer, month, notice } = card.dataset;
    card.hidden = !(passes("status", status) && passes("issuer", issuer) && passes("month", month, monthOfNotice.get(notice)));
  }
  const counter = document.getElementById("findings-count");
  if (counter) counter.textContent = `${cards.filter(card => !card.hidden).length} / ${cards.length}`;

  const matching = notices.filter(([status, , , issuer, , month]) =>
    passes("status", status) && passes("issuer", issuer) && passes("month", month));
  document.querySelector("#notices tbody").replaceChildren(...matching.slice(0, limit).map(row));
  document.getElementById("notices-count").textContent = `${Math.min(limit, matching.length)} / ${notices.length}`;
  more.hidden = matching.length <= limit;
}

form.addEventListener("change", () => { limit = STEP; draw(); });
more.addEventListener("click", () => { limit += STEP; draw(); });
draw();
