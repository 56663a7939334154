// The buttons that answer a question, or decide one price. Each says what it will do.
// Text from a notice only ever goes in through textContent.
const prices = data.prices.map(row => Object.fromEntries(row.map((text, index) => [data.fields[index], data.texts[text]])));
for (const price of prices) Object.assign(price, { asked: price.asked.split(" ").filter(Boolean), questions: [] });
for (const question of data.questions) {
  question.prices = question.prices.map(index => prices[index]);
  for (const price of question.prices) price.questions.push(question);
}

function say(code, details = {}) {
  return data.words[code].replace(/\{(\w+)\}/g, (_, name) => details[name]);
}

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function signed(amount) {
  return amount.replace("-", "▲");
}

// `answer` holds decisions that are only supposed, by id.
function offerOf(price, answer = {}) {
  const charges = price.charges.split(" ").map(charge => charge.split(":"));
  const added = charges.filter(([id]) => id && (answer[id] ?? decisionOn(id).decision) === "add");
  const amounts = [price.offer, ...added.map(([, amount]) => amount)];
  const places = Math.max(...amounts.map(amount => (amount.split(".")[1] || "").length));
  return Number(amounts.reduce((sum, amount) => sum + Number(amount), 0).toFixed(places)).toFixed(places);
}

// What the next run will do with a price, if a mark bears on it.
function outcomeOf(price) {
  const ids = [price.id, ...price.asked];
  if (!price.offer || !ids.some(id => marks.has(id))) return "";
  const [own, ...others] = ids.map(decisionOn);
  if (own.decision === "accept") return say("will_bill", { price: signed(own.price || offerOf(price)) });
  if ([own, ...others].some(each => each.decision === "reject")) return say("will_hold");
  return others.every(each => each.decision) ? say("will_bill", { price: signed(offerOf(price)) }) : "";
}

function isAnswered(question) {
  const isDecided = id => decisionOn(id).decision;
  return question.ids.every(isDecided) || (question.count > 0 && question.prices.every(price => isDecided(price.id)));
}

function answerOf(ids, decision) {
  return Object.fromEntries(ids.map(id => [id, decision]));
}

function billing(code, billed, answer) {
  const amounts = billed.slice(0, 3).map(price => signed(offerOf(price, answer))).join(" / ");
  const price = billed.length > 3 ? say("and_others", { prices: amounts, count: billed.length - 3 }) : amounts;
  return { label: say(code, { price }), answer };
}

function choicesOf({ kind, ids, prices: held, count }) {
  const accept = answerOf(ids, "accept");
  if (!count) return [{ label: say("noted"), answer: accept }];
  const hold = { label: say("hold"), answer: answerOf([...ids, ...held.map(price => price.id)], "reject") };
  if (kind === "other_charge") {
    return [billing("add_charge", held, answerOf(ids, "add")), billing("leave_charge", held, accept), hold];
  }
  const rivalsOf = price => held.filter(p => p !== price && p.series === price.series && p.month === price.month);
  if (new Set(held.map(price => price.series + price.month)).size === held.length) {
    return [billing(`bill_${kind}` in data.words ? `bill_${kind}` : "bill", held, accept), hold];
  }
  // Of two versions, one is billed and the other held.
  const versions = [...new Set(held.map(price => price.file))].slice(0, 4).flatMap(file => {
    const chosen = held.filter(price => price.file === file);
    const rivals = chosen.flatMap(rivalsOf);
    if (kind !== "versions" || rivals.some(price => price.file === file)) return [];
    const choice = billing("bill", chosen, { ...accept, ...answerOf(rivals.map(price => price.id), "reject") });
    return [{ ...choice, label: `${choice.label} (${file})` }];
  });
  return [...(versions.length ? versions : [billing("bill", held, accept)]), hold];
}

// Pressing a pressed button takes the answer back. A form redraws itself on "decided".
function controls(choices, ids) {
  const form = element("form", "", "review");
  const note = Object.assign(element("input"), { name: "note", placeholder: say("note"), ariaLabel: say("note") });
  const isChosen = ({ answer, price = "" }) =>
    Object.entries(answer).every(([id, word]) => decisionOn(id).decision === word && decisionOn(id).price === price);
  const buttons = choices().map((_, index) => {
    const button = Object.assign(element("button"), { type: "button" });
    button.addEventListener("click", () => {
      const choice = choices()[index];
      const wasChosen = isChosen(choice);
      for (const { answer } of choices().filter(isChosen)) for (const id in answer) decide(id, "", "");
      if (!wasChosen) for (const id in choice.answer) decide(id, choice.answer[id], note.value, choice.price);
      refresh();
    });
    return button;
  });
  note.value = decisionOn(ids[0]).note;
  note.addEventListener("input", () => {
    for (const id of ids.filter(id => decisionOn(id).decision)) {
      decide(id, decisionOn(id).decision, note.value, decisionOn(id).price);
    }
    keepMarks();
    showUnsaved();
  });
  form.redraw = () => choices().forEach((choice, index) => {
    Object.assign(buttons[index], { textContent: choice.label, ariaPressed: String(isChosen(choice)) });
  });
  form.addEventListener("submit", event => event.preventDefault());
  form.append(...buttons, note);
  form.redraw();
  return form;
}

function priceControls(price) {
  const form = controls(() => [
    { ...billing("bill", [price], { [price.id]: "accept" }), price: offerOf(price) },
    { label: say("hold"), answer: { [price.id]: "reject" } },
  ], [price.id]);
  const own = Object.assign(element("input"), { name: "price", placeholder: say("own_price"), ariaLabel: say("own_price") });
  const redrawButtons = form.redraw;
  form.redraw = () => {
    const given = decisionOn(price.id).price;
    redrawButtons();
    if (document.activeElement !== own && own.validity.valid) own.value = given === offerOf(price) ? "" : signed(given);
  };
  own.addEventListener("input", () => {
    const typed = own.value.normalize("NFKC").replace(/[\s円]/g, "").replace(/^[▲△−ー―]/, "-").replace(/^\+/, "");
    const isPrice = /^-?\d{1,4}(\.\d{1,3})?$/.test(typed);
    own.setCustomValidity(isPrice || !typed ? "" : say("bad_price"));
    decide(price.id, isPrice ? "accept" : "", form.elements.note.value, isPrice ? typed : "");
    refresh();
  });
  own.addEventListener("change", () => own.reportValidity());
  form.elements.note.before(own);
  form.redraw();
  return form;
}

function heldRow(price) {
  const row = element("li");
  const name = [price.month, price.area, price.item, price.parts, price.file].filter(Boolean).join(" · ");
  row.append(element("span", name), priceControls(price));
  if (price.questions.length > 1) row.append(element("small", price.questions.map(each => each.title).join(" / ")));
  return row;
}

function equip(question) {
  const card = question.card = document.getElementById(question.group);
  let choices;
  const cached = () => question.kind === "other_charge" || question.prices.some(price => price.charges)
    ? choicesOf(question) : choices ??= choicesOf(question);
  card.querySelector(".answer").append(controls(cached, question.ids));
  const rows = card.querySelector(".rows");
  rows?.addEventListener("toggle", () => {
    rows.querySelector("ul").replaceChildren(...question.prices.slice(0, rows.open ? 300 : 0).map(heldRow));
  });
}

