// The buttons that answer a question, or decide one price. Each says what it will bill, as the run worked that out.
// Text from a notice only ever goes in through textContent.

const prices = data.prices.map((row, place) => {
  const price = Object.fromEntries(row.map((text, index) => [data.fields[index], data.texts[text]]));
  const [asked, rivals, wording] = [price.asked, price.rivals, price.wording].map(ids => ids.split(" ").filter(Boolean));
  return { ...price, asked, rivals, wording, ways: data.ways[place], questions: [] };
});
for (const question of data.questions) {
  question.prices = question.prices.map(place => prices[place]);
  for (const price of question.prices) price.questions.push(question);
}

function fillIn(text, details) {
  return text.replace(/\{(\w+)\}/g, (whole, name) => details[name] ?? whole);
}

function say(code, details = {}) {
  return fillIn(data.words[code], details);
}

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function signed(amount) {
  return amount.replace("-", "▲");
}

function listed(texts) {
  const first = texts.slice(0, 3).join(" / ");
  return texts.length > 3 ? say("and_others", { prices: first, count: texts.length - 3 }) : first;
}

// The net that the next run gives a price, or "". `answer` holds words that are only supposed, by id.
function netOf(price, answer = {}) {
  const on = id => answer[id] ?? wordOn(id);
  if (on(price.id) === "accept") return decisionOn(price.id).price || price.offer;
  if ([price.id, ...price.asked, ...price.wording].some(id => on(id) === "reject")) return "";
  const way = price.ways.find(([needs]) => Object.entries(needs).every(([id, word]) => on(id) === word));
  return way ? way[1] : "";
}

// What the next run will do with a price, if a mark bears on it.
function outcomeOf(price) {
  const isMarked = [price.id, ...price.asked].some(id => marks.has(id)) || price.wording.some(id => marks.get(id)?.decision === "reject");
  if (!price.offer || !isMarked) return "";
  return netOf(price) ? say("will_bill", { price: signed(netOf(price)) }) : say("will_hold");
}

function isAnswered(question) {
  const names = [...question.card.querySelectorAll("[data-names]")].map(form => form.dataset.names);
  const own = question.prices.map(price => price.id);
  return [question.ids, names, own].some(ids => ids.length && ids.every(wordOn));
}

// A button's words, less those for the sentences that it spares.
function wordsOf({ answer, spares_rejected }) {
  return Object.entries(answer).filter(([id]) => !(spares_rejected && wordOn(id) === "reject"));
}

function isChosen(choice) {
  const words = wordsOf(choice);
  const isOtherPrice = choice.price && decisionOn(choice.price.id).price !== choice.price.offer;
  return words.length > 0 && words.every(([id, word]) => wordOn(id) === word) && !isOtherPrice;
}

// The words after a press: those of the button that was pressed before are taken back.
function afterPressing(choice, choices) {
  const withdrawn = choices.filter(isChosen).flatMap(wordsOf).map(([id]) => [id, ""]);
  return Object.fromEntries([...withdrawn, ...wordsOf(choice)]);
}

function labelOf(choice, choices, reached) {
  if (!choice.label.includes("{price}")) return choice.label;
  const answer = afterPressing(choice, choices);
  const nets = choice.price ? [choice.price.offer] : reached.map(price => netOf(price, answer)).filter(Boolean);
  return fillIn(choice.label, { price: nets.length ? listed(nets.map(signed)) : say("nothing_yet") });
}

// Pressing a pressed button takes the answer back.
function controls(choices, reached, ids) {
  const form = element("form", "", "review");
  const note = Object.assign(element("input"), { name: "note", placeholder: say("note"), ariaLabel: say("note") });
  const buttons = choices.map(choice => {
    const button = Object.assign(element("button"), { type: "button" });
    button.addEventListener("click", () => {
      const words = afterPressing(isChosen(choice) ? { answer: {} } : choice, choices);
      for (const id in words) mark(id, words[id], note.value, words[id] && id === choice.price?.id ? choice.price.offer : "");
      refresh();
    });
    return button;
  });
  note.value = decisionOn(ids[0]).note;
  note.addEventListener("input", () => {
    for (const id of ids.filter(wordOn)) mark(id, wordOn(id), note.value, decisionOn(id).price);
    keepMarks();
    showUnsaved();
  });
  form.redraw = () => choices.forEach((choice, index) => {
    Object.assign(buttons[index], { textContent: labelOf(choice, choices, reached), ariaPressed: String(isChosen(choice)) });
  });
  form.addEventListener("submit", event => event.preventDefault());
  form.append(...buttons, note);
  form.redraw();
  return form;
}

function priceControls(price) {
  const againstRivals = Object.fromEntries(price.rivals.map(id => [id, "reject"]));
  const form = controls([
    { label: data.words.bill, answer: { ...againstRivals, [price.id]: "accept" }, price },
    { label: say("hold"), answer: { [price.id]: "reject" } },
  ], [price], [price.id]);
  const own = Object.assign(element("input"), { name: "price", placeholder: say("own_price"), ariaLabel: say("own_price") });
  const redrawButtons = form.redraw;
  form.redraw = () => {
    const given = decisionOn(price.id).price;
    redrawButtons();
    if (document.activeElement !== own && own.validity.valid) own.value = given === price.offer ? "" : signed(given);
  };
  own.addEventListener("input", () => {
    const typed = own.value.normalize("NFKC").replace(/[\s円]/g, "").replace(/^[▲△−ー―]/, "-").replace(/^\+/, "");
    const isPrice = /^-?\d{1,4}(\.\d{1,3})?$/.test(typed);
    own.setCustomValidity(isPrice || !typed ? "" : say("bad_price"));
    mark(price.id, isPrice ? "accept" : "", form.elements.note.value, isPrice ? typed : "");
    if (isPrice) for (const id of price.rivals) mark(id, "reject", form.elements.note.value);
    refresh();
  });
  own.addEventListener("change", () => own.reportValidity());
  form.elements.note.before(own);
  form.redraw();
  return form;
}

// A form whose field gives an issuer's name or area. Its buttons fill the field in.
function equipNaming(form) {
  const [id, field] = [form.dataset.names, form.elements.answer];
  const buttons = [...form.querySelectorAll("button")];
  function answer(text) {
    mark(id, text.trim() && `accept:${text.trim()}`, "");
    refresh();
  }
  form.redraw = () => {
    if (document.activeElement !== field) field.value = decisionOn(id).answer;
    for (const button of buttons) button.ariaPressed = String(button.value === decisionOn(id).answer);
  };
  field.addEventListener("input", () => answer(field.value));
  for (const button of buttons) button.addEventListener("click", () => answer(button.ariaPressed === "true" ? "" : button.value));
  form.addEventListener("submit", event => event.preventDefault());
}

function equipRejecting(button) {
  const id = button.dataset.rejects;
  button.redraw = () => { button.ariaPressed = String(wordOn(id) === "reject"); };
  button.addEventListener("click", () => {
    mark(id, wordOn(id) === "reject" ? "" : "reject", "");
    refresh();
  });
}

function heldRow(price) {
  const row = element("li");
  row.append(element("span", [price.month, price.area, price.item, price.parts, price.file].filter(Boolean).join(" · ")), priceControls(price));
  return row;
}

function equip(question) {
  const card = question.card = document.getElementById(question.key);
  card.querySelectorAll("[data-names]").forEach(equipNaming);
  card.querySelectorAll("[data-rejects]").forEach(equipRejecting);
  if (question.choices.length) card.querySelector(".answer").append(controls(question.choices, question.prices, question.ids));
  const rows = card.querySelector(".rows");
  rows?.addEventListener("toggle", () => {
    rows.querySelector("ul").replaceChildren(...question.prices.slice(0, rows.open ? 300 : 0).map(heldRow));
  });
}
