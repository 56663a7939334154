// Shows the prices and questions that the verdict speaks of, and draws long tables a few hundred rows at a time.
const STEP = 300;
const filters = document.getElementById("filters").elements;
const awaited = data.awaited.map(series => ({ ...series, net: "", change: "", standing: "awaited" }));
const limits = { prices: STEP, notices: STEP };

function passes(name, ...values) {
  return filters[name].value === "*" || values.includes(filters[name].value);
}

function badge(status, text = data.statuses[status]) {
  return element("span", text, `badge ${status}`);
}

function noticeRow([status, file, number, issuer, area, month]) {
  const tr = element("tr");
  tr.insertCell().append(badge(status));
  tr.append(...[number > 1 ? `${file} (${number})` : file, issuer, area, month].map(text => element("td", text)));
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
  const links = open.map(question => Object.assign(element("a", question.title), { href: `#${question.key}` }));
  return [badge(price.standing === "held" ? "warning" : "unverified", say(price.standing)), ...links];
}

function priceRow(price) {
  const tr = element("tr", "", "price");
  const net = element("td", signed(price.net) || "—", "number net");
  const outcome = element("b", "", "outcome");
  if (price.net) net.append(" ", element("small", price.unit));
  tr.append(
    element("td", price.issuer || price.file, "who"),
    element("td", [price.area, price.item].filter(Boolean).join(" · ")),
    net,
    element("td", /^[\d.]*[1-9]/.test(price.change) ? `+${price.change}` : signed(price.change), "number"),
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

function monthRow(month) {
  const tr = element("tr", "", "month");
  tr.append(Object.assign(element("th", month), { colSpan: 5, scope: "rowgroup" }));
  return tr;
}

function fill(name, matching, row) {
  const shown = matching.slice(0, limits[name]);
  document.querySelector(`#${name} tbody`).replaceChildren(...shown.flatMap(row));
  const more = document.getElementById(`more-${name}`);
  Object.assign(more, { hidden: shown.length === matching.length, textContent: say("more", { count: matching.length - shown.length }) });
}

function showUnsaved() {
  const isUnsaved = [...marks.values()].some(made => !made.isSaved);
  filters.save.classList.toggle("unsaved", isUnsaved);
  document.getElementById("saved").hidden = isUnsaved || !marks.size;
}

// Brings everything that shows a decision up to date.
function refresh() {
  keepMarks();
  showUnsaved();
  for (const each of document.querySelectorAll(".review, .outcome, [data-rejects]")) each.redraw?.();
  const isOpen = question => question.isOpen && !isAnswered(question);
  const shown = data.questions.filter(question => !question.card.hidden);
  for (const question of shown) {
    const others = new Set(question.prices.flatMap(price => price.questions).filter(q => q !== question && isOpen(q)));
    const titles = [...new Set([...others].map(each => each.title))].join(" / ");
    question.card.querySelector(".also").textContent = titles && say("also_held", { titles });
    question.card.classList.toggle("answered", !isOpen(question));
  }
  const elsewhere = data.questions.filter(question => question.card.hidden && isOpen(question) && !question.isOptional).length;
  document.getElementById("questions-count").textContent = say("left", { count: shown.filter(question => isOpen(question) && !question.isOptional).length });
  Object.assign(document.getElementById("older"), { hidden: !elsewhere, textContent: say("older", { count: elsewhere }) });
}

function draw() {
  for (const { card, issuer, months } of data.questions) {
    card.hidden = !(passes("issuer", issuer) && (months.includes("") || passes("month", ...months)));
  }
  const shown = [...awaited, ...prices].filter(p => passes("issuer", p.issuer) && passes("month", p.month));
  const count = standing => shown.filter(price => price.standing === standing).length;
  const month = filters.month.selectedOptions[0].text;
  document.getElementById("month").textContent =
    say("month", { month, billable: count("billable"), held: count("held"), unchecked: count("unchecked"), awaited: count("awaited") });
  fill("prices", shown, (price, index) => [...(price.month === shown[index - 1]?.month ? [] : [monthRow(price.month)]), priceRow(price)]);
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
