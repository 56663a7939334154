// Filters the findings, and draws the tables of prices and notices a few hundred rows at a time.
// Text from a notice only ever goes in through textContent.
const STEP = 300;
const form = document.getElementById("filters");
const everyMonth = document.getElementById("every-month");
const statusNames = Object.fromEntries([...form.elements.status.options].map(o => [o.value, o.text]));
const monthOfNotice = new Map(data.notices.map(([, file, number, , , month]) => [`${number}/${file}`, month]));
const prices = data.prices.map(row => Object.fromEntries(row.map((text, index) => [data.fields[index], data.texts[text]])));
const limits = { prices: STEP, notices: STEP };

function passes(name, ...values) {
  const wanted = form.elements[name].value;
  return wanted === "*" || values.includes(wanted);
}

function element(tag, text, className) {
  return Object.assign(document.createElement(tag), { textContent: text, className: className || "" });
}

function badge(status) {
  return element("span", statusNames[status], `badge ${status}`);
}

function noticeRow([status, file, number, issuer, area, month, verified, results]) {
  const tr = document.createElement("tr");
  tr.insertCell().append(badge(status));
  tr.append(...[number > 1 ? `${file} (${number})` : file, issuer, area, month].map(text => element("td", text)));
  const share = tr.insertCell();
  if (results) {
    share.append(Object.assign(element("progress", ""), { max: results, value: verified }), `${verified} / ${results}`);
  }
  return tr;
}

function detailRow(price) {
  const tr = document.getElementById("detail").content.firstElementChild.cloneNode(true);
  for (const dd of tr.querySelectorAll("dd")) {
    dd.textContent = price[dd.dataset.field];
    dd.hidden = dd.previousElementSibling.hidden = !dd.textContent;
  }
  if (price.unchecked) tr.firstElementChild.append(reviewControls(price.unchecked.split(" ")));
  return tr;
}

function priceRow(price) {
  const tr = Object.assign(element("tr", "", "price"), { tabIndex: 0, ariaExpanded: "false" });
  const net = element("td", price.net || "—", "number net");
  if (price.net) net.append(" ", element("small", price.unit));
  tr.append(
    element("td", price.issuer || price.sources),
    ...[price.area, price.month].map(text => element("td", text, "short")),
    element("td", price.item),
    net,
    element("td", price.change > 0 ? `+${price.change}` : price.change, "number"),
    element("td", price.parts, "parts"),
  );
  tr.insertCell().append(badge(price.status), " ", element("small", price.evidence, "short"));
  function toggle() {
    if (tr.ariaExpanded === "true") tr.nextElementSibling.remove();
    else tr.after(detailRow(price));
    tr.ariaExpanded = String(tr.ariaExpanded !== "true");
  }
  tr.addEventListener("click", toggle);
  tr.addEventListener("keydown", event => event.key === "Enter" && toggle());
  return tr;
}

function fill(name, matching, row) {
  const shown = matching.slice(0, limits[name]);
  document.querySelector(`#${name} tbody`).replaceChildren(...shown.map(row));
  document.getElementById(`${name}-count`).textContent = `${shown.length} / ${data[name].length}`;
  document.getElementById(`more-${name}`).hidden = shown.length === matching.length;
}

function draw() {
  const cards = [...document.querySelectorAll("article")];
  for (const card of cards) {
    const { status, issuer, month, notice } = card.dataset;
    card.hidden = !(passes("status", status) && passes("issuer", issuer) && passes("month", month, monthOfNotice.get(notice)));
  }
  const counter = document.getElementById("findings-count");
  if (counter) counter.textContent = `${cards.filter(card => !card.hidden).length} / ${cards.length}`;

  const fits = (status, issuer, month) => passes("status", status) && passes("issuer", issuer) && passes("month", month);
  const onlyLatest = form.elements.month.value === "*" && !everyMonth.checked;
  fill("prices", prices.filter(p => fits(p.status, p.issuer, p.month) && (p.isLatest || !onlyLatest)), priceRow);
  fill("notices", data.notices.filter(([status, , , issuer, , month]) => fits(status, issuer, month)), noticeRow);
}

for (const name in limits) {
  document.getElementById(`more-${name}`).addEventListener("click", () => { limits[name] += STEP; draw(); });
}
for (const control of [form, everyMonth]) {
  control.addEventListener("change", () => { limits.prices = limits.notices = STEP; draw(); });
}
draw();
