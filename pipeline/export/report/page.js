// What the page does in both its forms. It knows no rule of billing: each button carries the answers that it gives.
// The script that follows this one supplies `give` and `panelFor`.
"use strict";
const one = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const [panel, toast] = [one("#panel"), one("#toast")];

function on(type, selector, handle) {
  addEventListener(type, event => {
    const target = event.target.closest?.(selector);
    if (target) handle(target, event);
  }, true);
}

// An open panel hides the rest of the page, so the message goes into it.
function tell(text, hasFailed = false, undo = null) {
  (panel.open ? panel : document.body).append(toast);
  one("span", toast).textContent = text;
  Object.assign(one("#undo"), { hidden: !undo, onclick: undo });
  Object.assign(toast, { hidden: false, className: hasFailed ? "failed" : "" });
  clearTimeout(toast.timer);
  if (!hasFailed) toast.timer = setTimeout(() => { toast.hidden = true; }, 15000);
}

function asNumber(text) {
  const bare = text.normalize("NFKC").replace(/\s|(?<=[円銭厘])\s*\/\w+$|,(?=\d{3}\b)/g, "").replace(/^[▲△−ー―‐]/, "-").replace(/^\+/, "");
  const [, sign, yen = "0", sen, rin = ""] = bare.match(/^(-?)(?:(\d+)円)?(\d\d?)銭(?:(\d)厘)?$/) ?? [];
  return sen ? `${sign}${yen}.${sen.padStart(2, "0")}${rin}` : bare.replace(/円$/, "");
}

function signed(number) {
  return number.replace("-", "▲");
}

// The field names the numbers that would be a slip of the sign. Such a one is taken when it is given a second time.
function isQueried(field, text) {
  const slip = field.dataset.slips?.split(" ").find(each => +each === +text);
  if (!slip || field.dataset.queried === slip) return false;
  field.dataset.queried = slip;
  const other = slip.startsWith("-") ? slip.slice(1) : `-${slip}`;
  tell(document.body.dataset.otherSign.replaceAll("{typed}", signed(slip)).replace("{other}", signed(other)), true);
  return true;
}

// A number as notices print it, such as ▲3.83円/kWh or 3円83銭, within the bounds that the field names.
function typedIn(field) {
  const { least, most } = field.dataset;
  let text = field.value.trim();
  field.setCustomValidity("");
  field.required = true;
  if (most && text) {
    text = asNumber(text) || text;
    const isSound = /^-?\d+(\.\d{1,3})?$/.test(text) && +least <= +text && +text <= +most;
    const problem = document.body.dataset.badNumber.replace("{least}", signed(least)).replace("{most}", most);
    if (!isSound) field.setCustomValidity(problem);
  }
  if (!text) field.value = "";
  const isValid = field.checkValidity() || (reveal(field), field.reportValidity());
  field.required = false;
  return isValid ? text : null;
}

// The button's answers, with what was typed beside it; or null if that cannot be read.
function answersOf(button) {
  const note = one("[name=note]", button.closest(".control"))?.value ?? "";
  const answers = JSON.parse(button.value).map(([id, decision, price, answer]) => ({ id, decision, price, answer, note }));
  for (const field of button.matches(".withdraw") ? [] : all("[name]", button.parentElement)) {
    const text = typedIn(field);
    if (text === null || isQueried(field, text)) return null;
    answers[0][field.name] = [answers[0][field.name], text].filter(Boolean).join("/");
  }
  return answers;
}

function reveal(element) {
  for (let each = element; each; each = each.parentElement.closest("details")) {
    if (each.matches("details")) each.open = true;
  }
}

function goTo(card) {
  reveal(card);
  one("summary", card).focus({ preventScroll: true });
  card.scrollIntoView();
}

function centreOnMark(sheet) {
  const mark = one(".mark", sheet);
  if (!mark) return;
  const [place, frame] = [mark.getBoundingClientRect(), sheet.getBoundingClientRect()];
  (mark.closest(".across") ?? sheet).scrollBy(place.x - frame.x + place.width / 2 - frame.width * 0.6, 0);
  sheet.scrollBy(0, place.y - frame.y + place.height / 2 - frame.height * 0.55);
}

// One gesture gives one answer, whatever has come under the pointer or the focus meanwhile. These go before all other handlers.
function swallow(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}
on("click", "button, a", (_, event) => event.detail > 1 && swallow(event));
on("keydown", "*", (_, event) => event.repeat && event.key === "Enter" && swallow(event));

// A pressed button, pressed again, takes its answer back.
on("click", ".control button", button => {
  const isAgain = button.ariaPressed === "true" && !one("[name]", button.parentElement);
  const pressed = (isAgain && one(".withdraw", button.closest(".control"))) || button;
  const answers = answersOf(pressed);
  if (answers) give(answers, pressed);
});
on("input", ".choice [name]", field => field.setCustomValidity(""));
on("keydown", ".choice input", (field, event) => {
  if (event.key === "Enter" && !event.isComposing) one("button", field.closest(".choice")).click();
});
on("click", "[data-opens]", async button => {
  if (await panelFor(button.dataset.opens)) {
    toast.hidden = true;
    panel.showModal();
    panel.scrollTo(0, 0);
  }
});
on("click", "[data-shuts]", button => button.closest("dialog").close());
on("click", "[data-dismisses]", () => { toast.hidden = true; });
on("click", "a[href^='#']", (link, event) => {
  const card = document.getElementById(link.hash.slice(1));
  event.preventDefault();
  panel.close();
  if (card) goTo(card);
});
on("click", ".sheet svg", picture => {
  picture.classList.toggle("large");
  centreOnMark(picture.parentElement);
});
panel.addEventListener("close", () => document.body.append(toast));

