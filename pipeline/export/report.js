// Shows one month's prices and questions, and draws long tables a few hundred rows at a time.
const STEP = 300;
const filters = document.getElementById("filters").elements;
const limits = { prices: STEP, notices: STEP };

function passes(name, ...values) {
  return filters[name].value === "*" || values.includes(filters[name].value);
}

function badge(status, text = data.statuses[status]) {
  return element("span", text, `badge ${status}`);
}

function noticeRow([status, file, number, issuer, area, month, verified, results]) {
  const tr = element("tr");
  tr.insertCell().append(badge(status));
  tr.append(...[number > 1 ? `${file} (${number})` : file, issuer, area, month].map(text => element("td", text)));
  const share = tr.insertCell();
  if (results) {
    share.append(Object.assign(element("progress"), { max: results, value: verified }), `${verified} / ${results}`);
  }
  return tr;
}

function detailRow(price) {
  const tr = document.getElementById("detail").content.firstElementChild.cloneNode(true);
  for (const dd of tr.querySelectorAll("dd")) {
    dd.textContent = price[dd.dataset.field];
    dd.hidden = dd.previousElementSibling.hidden = !dd.textContent;
  }
  if (price.offer) tr.firstElementChild.append(priceControls(price));
  return tr;
}

function standingOf(price) {
  if (price.standing === "awaited") return [badge("warning", say("awaited"))];
  if (price.net) return [badge("ok", say("billable")), element("small", price.evidence)];
  if (price.standing === "no_net") return [element("small", price.account)];
  const open = price.questions.filter(question => question.isOpen);
  const links = open.map(question => Object.assign(element("a", question.title), { href: `#${question.group}` }));
  return [badge("warning", say("held")), ...links];
}

function priceRow(price) {
  const tr = element("tr", "", "price");
  const net = element("td", signed(price.net) || "—", "number net");
  const outcome = element("b", "", "outcome");
  if (price.net) net.append(" ", element("small", price.unit));
  tr.append(
    element("td", price.issuer || price.file),
    ...[price.area, price.month].map(text => element("td", text, "short")),
    element("td", price.item),
    net,
    element("td", price.change > 0 ? `+${price.change}` : signed(price.change), "number"),
    element("td", price.parts.replace(/ -/g, " ▲"), "parts"),
  );
  Object.assign(tr.insertCell(), { className: "standing" }).append(...standingOf(price), outcome);
  if (price.standing === "awaited") return tr;
  outcome.redraw = () => { outcome.textContent = outcomeOf(price); };
  function toggle(event) {
    if (event.target.closest("a")) return;
    if (tr.ariaExpanded === "true") tr.nextElementSibling.remove();
    else tr.after(detailRow(price));
    tr.ariaExpanded = String(tr.ariaExpanded !== "true");
  }
  tr.addEventListener("click", toggle);
  tr.addEventListener("keydown", event => event.key === "Enter" && toggle(event));
  return Object.assign(tr, { tabIndex: 0, ariaExpanded: "false" });
}

// The series that had a price the month before, and have none in this one.
function awaitedIn(month) {
  if (month === "*") return [];
  const before = new Date(Date.UTC(month.slice(0, 4), month.slice(5) - 2)).toISOString().slice(0, 7);
  const due = prices.filter(price => price.standing !== "no_net");
  const present = new Set(due.filter(price => price.month === month).map(price => price.series));
  const last = new Map(due.filter(p => p.month === before && !present.has(p.series)).map(p => [p.series, p]));
  return [...last.values()].map(price => ({ ...price, month, net: "", change: "", parts: "", standing: "awaited" }));
}

function fill(name, matching, row) {
  const shown = matching.slice(0, limits[name]);
  document.querySelector(`#${name} tbody`).replaceChildren(...shown.map(row));
  document.getElementById(`${name}-count`).textContent = `${shown.length} / ${matching.length}`;
  document.getElementById(`more-${name}`).hidden = shown.length === matching.length;
}

function showUnsaved() {
  const isUnsaved = [...marks.values()].some(mark => !mark.isSaved);
  filters.save.classList.toggle("unsaved", isUnsaved);
  document.getElementById("saved").hidden = isUnsaved || !marks.size;
}

// Brings everything that shows a decision up to date.
function refresh() {
  keepMarks();
  showUnsaved();
  for (const each of document.querySelectorAll(".review, .outcome")) each.redraw?.();
  const isOpen = question => question.isOpen && !isAnswered(question);
  const shown = data.questions.filter(question => !question.card.hidden);
  for (const question of shown) {
    const others = new Set(question.prices.flatMap(price => price.questions).filter(q => q !== question && isOpen(q)));
    const titles = [...new Set([...others].map(each => each.title))].join(" / ");
    question.card.querySelector(".also").textContent = titles && say("also_held", { titles });
    question.card.classList.toggle("answered", !isOpen(question));
  }
  const elsewhere = data.questions.filter(question => question.card.hidden && isOpen(question)).length;
  document.getElementById("questions-count").textContent = say("left", { count: shown.filter(isOpen).length });
  Object.assign(document.getElementById("older"), { hidden: !elsewhere, textContent: say("older", { count: elsewhere }) });
}

function draw() {
  for (const { card, issuer, months } of data.questions) {
    card.hidden = !(passes("issuer", issuer) && (months.includes("") || passes("month", ...months)));
  }
  const shown = [...prices, ...awaitedIn(filters.month.value)].filter(p => passes("issuer", p.issuer) && passes("month", p.month));
  const count = (...standings) => shown.filter(price => standings.includes(price.standing)).length;
  const month = filters.month.selectedOptions[0].text;
  document.getElementById("month").textContent =
    say("month", { month, billable: count("billable"), held: count("held", "unchecked"), awaited: count("awaited") });
  fill("prices", shown, priceRow);
  fill("notices", data.notices.filter(([, , , issuer, , month]) => passes("issuer", issuer) && (!month || passes("month", month))), noticeRow);
  for (const chart of document.querySelectorAll("#charts figure")) chart.hidden = !passes("issuer", chart.dataset.issuer);
  refresh();
}

for (const name in limits) {
  document.getElementById(`more-${name}`).addEventListener("click", () => { limits[name] += STEP; draw(); });
}
document.getElementById("filters").addEventListener("change", () => { limits.prices = limits.notices = STEP; draw(); });
document.getElementById("older").addEventListener("click", () => {
  filters.month.value = filters.issuer.value = "*";
  draw();
  document.getElementById("questions").scrollIntoView();
});
filters.save.addEventListener("click", () => { saveDecisions(); refresh(); });
data.questions.forEach(equip);
draw();
