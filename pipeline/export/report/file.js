// The page as a file. Answers are marks in the browser until they are saved as review.csv.
const data = JSON.parse(one("#data").textContent);
const STORE = `nencho ${location.pathname} ${data.folder}`;
// In the order in which they were given.
const marks = recalled();

function everyControl() {
  return [document, ...all("template").map(each => each.content)].flatMap(part => all(".control", part));
}

// A control gets a new name once a run has read its answer, or if it would now do something else. Its mark then goes.
function recalled() {
  const names = new Set(everyControl().map(control => control.dataset.name));
  try {
    one("#by").value = localStorage.getItem("nencho by") ?? "";
    return new Map(JSON.parse(localStorage.getItem(STORE) ?? "[]").filter(([name]) => names.has(name)));
  } catch {
    return new Map();
  }
}

function keep() {
  const isUnsaved = [...marks.values()].some(mark => !mark.isSaved);
  document.body.classList.toggle("unsaved", isUnsaved);
  try {
    localStorage.setItem(STORE, JSON.stringify([...marks]));
    localStorage.setItem("nencho by", one("#by").value);
  } catch {
    onbeforeunload = event => isUnsaved && event.preventDefault();
  }
}

function draw(control) {
  const mark = marks.get(control.dataset.name), withdraw = one(".withdraw", control);
  control.classList.toggle("marked", Boolean(mark));
  all(".choice button", control).forEach((button, index) => {
    button.dataset.read ??= button.ariaPressed;
    button.ariaPressed = mark ? String(index === mark.button) : button.dataset.read;
  });
  withdraw.hidden = !mark && withdraw.value === "[]";
  all("[name]", control).forEach((field, index) => { if (mark) field.value = mark.typed[index]; });
}

// The ids that the control's Hold would reach.
function reachOf(control) {
  return all("button.reject", control).flatMap(button => JSON.parse(button.value)).filter(([, word]) => word === "reject").map(([id]) => id);
}

// A later answer replaces one that it leaves nothing of, and one in the same card that was on the same prices.
function isReplaced(earlier, later) {
  const given = earlier.answers.filter(answer => answer.decision !== "withdraw");
  const isOverwritten = (given.length ? given : earlier.answers).every(({ id }) => later.answers.some(answer => answer.id === id));
  const isBeside = earlier.card && earlier.card === later.card && earlier.reach.length > 0;
  return isOverwritten || (isBeside && earlier.reach.every(id => later.reach.includes(id)));
}

// A yes to a whole question leaves what was said of one of its prices or sentences.
function isSpared(earlier, later) {
  const isWider = later.answers.length > earlier.answers.length || later.reach.length > earlier.reach.length;
  return earlier.isSingle && !later.isSingle && isWider && later.answers.every(answer => answer.decision !== "reject");
}

// Returns those that are spared, to be put after it.
function unmarkReplaced(later) {
  const spared = [];
  for (const [name, earlier] of [...marks].filter(([, each]) => isReplaced(each, later))) {
    marks.delete(name);
    if (isSpared(earlier, later)) {
      spared.push([name, earlier]);
      continue;
    }
    for (const control of all(`.control[data-name="${name}"]`)) {
      all(".choice input", control).forEach(field => { field.value = field.defaultValue; });
      draw(control);
    }
    tell(one("#save").dataset.replaced, true);
  }
  return spared;
}

function give(answers, button) {
  const control = button.closest(".control"), { name } = control.dataset;
  toast.hidden = true;
  const isTakenBack = button.matches(".withdraw") && marks.has(name);
  const typed = all(".choice [name]", control);
  for (const field of typed.filter(each => !button.matches(".choice *") || !button.parentElement.contains(each))) {
    field.value = field.matches("select") ? "" : field.defaultValue;
  }
  marks.delete(name);
  if (!isTakenBack) {
    const index = all("button", control).indexOf(button);
    const mark = { answers, card: control.closest(".card")?.id, reach: reachOf(control), button: index, time: Date.now() };
    mark.isSingle = Boolean(control.closest("li, dialog"));
    const spared = unmarkReplaced(mark);
    marks.set(name, { ...mark, typed: all("[name]", control).map(field => field.value) });
    for (const [other, earlier] of spared) marks.set(other, earlier);
  }
  all(`.control[data-name="${name}"]`).forEach(draw);
  if (button.hidden) one("button", control).focus();
  keep();
}

function panelFor(name) {
  if (pointsToUnpressed(panel)) return false;
  one("#panel-body").replaceChildren(document.getElementById(name).content.cloneNode(true));
  all(".control", panel).forEach(draw);
  return true;
}

// What was typed and is in no answer yet must not be lost unseen.
function pointsToUnpressed(within) {
  const left = all(".choice input", within).find(field => {
    const control = field.closest(".control"), mark = marks.get(control.dataset.name);
    return field.value.trim() && field.value !== (mark ? mark.typed[all("[name]", control).indexOf(field)] : field.defaultValue);
  });
  if (!left) return false;
  if (!panel.contains(left)) panel.close();
  else if (!panel.open) panel.showModal();
  reveal(left);
  left.focus();
  tell(one("#save").dataset.unpressed, true);
  return true;
}

// A leading ' keeps Excel from running a cell as a formula. nencho takes it off again.
function csvLine(cells) {
  const guarded = column => column === "price" ? cells.price ?? "" : (cells[column] ?? "").replace(/^[=+\-@＝＋－＠'\t]/, "'$&");
  return data.columns.map(column => `"${guarded(column).replaceAll('"', '""')}"`).join(",");
}

function save() {
  if (pointsToUnpressed(document)) return;
  if (marks.size && !one("#by").value.trim()) {
    panel.close();
    one("#by").focus();
    return tell(one("#save").dataset.unnamed, true);
  }
  const rows = new Map();
  for (const { answers, time } of marks.values()) {
    const signed = { decided: new Date(time).toISOString(), by: one("#by").value.trim(), end: "." };
    for (const answer of answers) rows.set(answer.id, csvLine({ ...data.subjects[answer.id], ...answer, ...signed }));
  }
  const earlier = data.earlier.filter(([id]) => !rows.has(id)).map(([, line]) => line);
  const lines = [data.columns.join(","), ...earlier, ...rows.values(), ""];
  const file = new Blob(["\ufeff", lines.join("\r\n")], { type: "text/csv" });
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: "review.csv" }).click();
  for (const mark of marks.values()) mark.isSaved = true;
  keep();
  tell(one("#save").dataset.saved);
}

on("input", ".marked [name=note]", field => {
  const control = field.closest(".control"), mark = marks.get(control.dataset.name);
  for (const answer of mark.answers) answer.note = field.value;
  mark.typed[all("[name]", control).indexOf(field)] = field.value;
  mark.isSaved = false;
  keep();
});
on("click", "[data-saves]", save);
on("change", "#by", keep);
addEventListener("keydown", event => {
  if (event.key === "s" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    save();
  }
});
all(".control").forEach(draw);
keep();
