"use strict";
// Lists the sites and the bills. It judges nothing: it only filters, sorts and adds up what the audit found.

const STEP = 100; // rows drawn at a time
const $ = (selector, within = document) => within.querySelector(selector);
const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];

const form = $("form");
const statuses = new Map([...form.status.options].slice(1).map((option) => [option.value, option.text]));
const ranks = [...statuses.keys()];
const { bills: listed, names, texts } = JSON.parse($("#data").textContent);
const bills = listed.map((fields, place) => {
  const [issuer, month, status, sheet, contract, priceWorking, sources, message] = fields.slice(0, 8).map((at) => texts[at]);
  const [row, site, meter, kwh, price, billed, due, ownDifference, working, faults, cards, surcharge] = fields.slice(8);
  const difference = surcharge ? (Number(ownDifference) + surcharge / 100).toFixed(2) : ownDifference;
  const rank = ranks.indexOf(status);
  return { place, issuer, month, status, rank, sheet, contract, priceWorking, sources, message,
    row, site, meter, kwh, price, billed, due, difference, working, faults, cards, surcharge };
});

let view = $("article") ? "findings" : "sites";
let narrowed = null; // one card's or one site's bills: {name, has}

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function figure(text) {
  const [whole, fraction] = String(text).split(".");
  return whole.replace(/\B(?=(\d{3})+$)/g, ",").replace("-", "▲") + (fraction ? `.${fraction}` : "");
}

const yen = (sen) => figure((sen / 100).toFixed(2));
const line = (text) => element("small", "line", text);
const folded = (text) => text.normalize("NFKC").toLowerCase().replace(/(?<=\d)[-‐−ー]/g, ""); // a number is found with its hyphens or without

function chosenBills() {
  const words = folded(form.search.value).split(/\s+/).filter(Boolean);
  const wanted = ["status", "issuer", "month"].map((key) => [key, form[key].value]).filter(([, value]) => value);
  return bills.filter((bill) => {
    if (wanted.some(([key, value]) => bill[key] !== value) || (narrowed && !narrowed.has(bill))) return false;
    if (words.length) bill.text ??= folded([bill.site, bill.meter, bill.issuer, ...names[bill.issuer], bill.month, bill.sheet, bill.message].join(" "));
    return words.every((word) => bill.text.includes(word));
  });
}

// Sites

const SUMS = { over: "claim", under: "claim", suspectedOver: "doubt", suspectedUnder: "doubt" };
const COUNTS = ["ok", "discrepancy", "warning", "unchecked"];

function summed(own) {
  const total = Object.fromEntries([...Object.keys(SUMS), ...COUNTS].map((key) => [key, 0]));
  for (const bill of own) {
    if (bill.status !== "skipped") total[COUNTS.includes(bill.status) ? bill.status : "unchecked"] += 1;
    for (const [isConfirmed, sen] of bill.faults) {
      const [over, under] = isConfirmed ? ["over", "under"] : ["suspectedOver", "suspectedUnder"];
      total[sen > 0 ? over : under] += Math.abs(sen);
    }
  }
  return total;
}

function sitesOf(chosen) {
  const groups = new Map();
  for (const bill of chosen) {
    const key = [bill.issuer, bill.site, bill.meter].join("\n");
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(bill);
  }
  const sites = [...groups.values()].map((own) => ({ ...summed(own), own, site: own[0].site, issuer: own[0].issuer }));
  const confirmed = (site) => site.over + site.under, suspected = (site) => site.suspectedOver + site.suspectedUnder;
  return sites.sort((a, b) => confirmed(b) - confirmed(a) || suspected(b) - suspected(a) || b.warning - a.warning || b.unchecked - a.unchecked);
}

function sumCells(total) {
  const isChecked = total.ok + total.discrepancy + total.warning > 0;
  const sum = ([key, kind]) => total[key] ? element("td", `number ${kind}`, yen(total[key])) : element("td", "number nil", isChecked ? "0" : "-");
  const count = (key) => element("td", `number wide${total[key] ? "" : " nil"}`, figure(total[key]));
  return [...Object.entries(SUMS).map(sum), ...COUNTS.map(count)];
}

function siteRow(site) {
  const { meter } = site.own[0];
  const contracts = [...new Set(site.own.map((bill) => bill.contract))].filter(Boolean);
  const name = element("td", "", site.site || "-", line(meter === site.site ? "" : meter));
  const row = element("tr", "", name, element("td", "wide", site.issuer, ...contracts.map(line)), ...sumCells(site));
  return clickable(row, () => narrow(`${site.site} ${site.issuer}`, (bill) => bill.site === site.site && bill.issuer === site.issuer && bill.meter === meter));
}

// Bills

function billRow(bill) {
  const kind = { discrepancy: "claim", ok: "nil" }[bill.status] ?? "doubt";
  const row = element("tr", bill.status,
    element("td", "number wide nil", bill.row),
    element("td", "", bill.site),
    element("td", "short", bill.month),
    ...[bill.kwh, bill.price, bill.due, bill.billed].map((amount) => element("td", "number wide", figure(amount))),
    element("td", `number ${Number(bill.difference) ? kind : "nil"}`, figure(bill.difference),
      ...(bill.surcharge ? [line(`${$("#bills").dataset.surcharge} ${yen(bill.surcharge)}`)] : [])),
    element("td", "", element("span", "badge", statuses.get(bill.status))));
  return clickable(row, () => {
    const wasOpen = row.ariaExpanded === "true";
    row.ariaExpanded = String(!wasOpen);
    if (wasOpen) row.nextElementSibling.remove();
    else row.after(detailsOf(bill));
  });
}

function detailsOf(bill) {
  const details = $("#details").content.firstElementChild.cloneNode(true);
  const values = { ...bill, billed: figure(bill.billed), sources: bill.sources.replaceAll(" | ", "\n"), where: `${bill.sheet} ${bill.row}` };
  for (const entry of $$("div", details)) {
    $("dd", entry).textContent = values[entry.dataset.key];
    entry.hidden = !values[entry.dataset.key];
  }
  return details;
}

function clickable(row, action) {
  row.tabIndex = 0;
  row.onclick = action;
  row.onkeydown = (event) => event.key === "Enter" && action();
  return row;
}

// The two lists

const collator = new Intl.Collator("ja", { numeric: true });

class List {
  constructor(section, rowOf) {
    Object.assign(this, { section, rowOf, items: [], order: null });
    $(".more", section).onclick = () => this.extend(STEP);
    for (const heading of $$("th[data-key]", section)) $("button", heading).onclick = () => this.sortBy(heading);
  }

  sortBy(heading) {
    const isNumber = heading.classList.contains("number");
    const descends = heading.ariaSort ? heading.ariaSort === "ascending" : isNumber;
    for (const other of $$("th", this.section)) other.ariaSort = null;
    heading.ariaSort = descends ? "descending" : "ascending";
    const { key } = heading.dataset;
    const compare = isNumber ? (a, b) => a[key] - b[key] : (a, b) => collator.compare(a[key], b[key]);
    this.order = descends ? (a, b) => compare(b, a) : compare;
    this.show(this.items);
  }

  show(items) {
    this.items = this.order ? [...items].sort(this.order) : items;
    $("tbody", this.section).replaceChildren();
    this.drawn = 0;
    this.extend(STEP);
  }

  extend(count) {
    for (const item of this.items.slice(this.drawn, this.drawn + count)) $("tbody", this.section).append(this.rowOf(item));
    this.drawn += count;
    $(".more", this.section).hidden = this.drawn >= this.items.length;
  }
}

const lists = { sites: new List($("#sites"), siteRow), bills: new List($("#bills"), billRow) };

function draw() {
  const chosen = chosenBills(), sites = sitesOf(chosen), cards = new Set(chosen.flatMap((bill) => bill.cards));
  for (const card of $$("article")) card.hidden = !cards.has(Number(card.dataset.card));
  lists[view]?.show(view === "sites" ? sites : chosen);
  const foot = $("#sites tfoot");
  foot.replaceChildren(element("tr", "", element("td", "", foot.dataset.name), element("td", "wide"), ...sumCells(summed(chosen))));
  const counts = { findings: cards.size, sites: sites.length, bills: chosen.length };
  for (const button of $$("nav button")) {
    $("small", button).textContent = figure(counts[button.dataset.view]);
    button.ariaPressed = String(button.dataset.view === view);
    $(`#${button.dataset.view}`).hidden = button.dataset.view !== view;
  }
  $("#narrowed").textContent = narrowed?.name ?? "";
  $("#narrowed").hidden = !narrowed;
  $("[type=reset]").hidden = !narrowed && ![...new FormData(form).values()].some(Boolean);
}

function narrow(name, has) {
  narrowed = { name, has };
  view = "bills";
  draw();
  if (lists.bills.items.length === 1) $("#bills tbody tr").click();
  $("#narrowed").scrollIntoView({ block: "center" });
}

for (const button of $$("nav button")) {
  button.onclick = () => {
    [view, narrowed] = [button.dataset.view, null];
    draw();
  };
}
for (const card of $$("article")) {
  $("button", card).onclick = () => narrow($("p", card).textContent, (bill) => bill.cards.includes(Number(card.dataset.card)));
}
form.oninput = draw;
form.onsubmit = (event) => event.preventDefault();
form.onreset = () => {
  narrowed = null;
  setTimeout(draw); // the fields are cleared after this event
};
$("#print")?.addEventListener("click", () => print());
addEventListener("beforeprint", () => $("#statement") || lists[view]?.extend(Infinity));
addEventListener("afterprint", draw);
draw();
