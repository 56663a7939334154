// The page on the desk. The server decides and draws; this sends what was pressed, and swaps in what comes back.
const words = one("#progress").dataset;
const TO_DO = ".card.open[data-is-needed]";
let isBusy = false, visit = 0, wantedPart = "";

function address(path, more = {}) {
  return `${path}?${new URLSearchParams({ ...Object.fromEntries(new URLSearchParams(location.search)), ...more })}`;
}

function remember(month) {
  history.replaceState(null, "", address("/", { month }));
}

async function ask(path, more = {}, options = {}) {
  const reply = await fetch(address(path, more), options).catch(() => { throw new Error(words.gone); });
  const said = await reply.json().catch(() => ({ problem: words.gone }));
  if (said.month !== undefined) show(said.month);
  if (said.problem) throw new Error(said.problem);
  return said;
}

// The same for an element and for the one that takes its place.
function keyOf(element) {
  const control = element.closest(".control");
  if (control) return `${control.dataset.name} ${all("[name], button", control).indexOf(element)}`;
  return element.dataset.opens ?? element.dataset.source ?? (element.matches("summary, .later") ? `${element.tagName} ${element.parentElement.id}` : element.id);
}

// Draws a part anew, and keeps what the reader has opened, typed and focused on.
function swap(part, html) {
  const KEPT = "details, summary, .later, .sheet, input, select, button, #step";
  const before = new Map(all(KEPT, part).map(each => [keyOf(each), each]));
  const active = part.contains(document.activeElement) ? document.activeElement : null;
  before.delete("");
  part.innerHTML = html;
  for (const [each, old] of all(KEPT, part).map(each => [each, before.get(keyOf(each))]).filter(([, old]) => old)) {
    if ("isTouched" in old.dataset) Object.assign(each, { open: old.open }).dataset.isTouched = "";
    if (each.matches("input") && old.value !== old.defaultValue) each.value = old.value;
    if (each.matches(".sheet, .later")) each.append(...old.cloneNode(true).childNodes);
    if (each.matches(".sheet")) centreOnMark(each);
    if (each.matches(".later")) each.inert = true;  // it is out of date until it has been fetched again
    if (old === active) each.focus({ preventScroll: true });
  }
  all(".sheet:empty", part).forEach(sheet => nearby.observe(sheet));
}

// For a moment the new buttons take no click, since it was aimed at what stood there before.
function show(html) {
  visit += 1;
  document.body.classList.add("settling");
  clearTimeout(show.timer);
  show.timer = setTimeout(() => document.body.classList.remove("settling"), 400);
  swap(one("#desk"), html);
  if (panel.open) panelFor(panel.dataset.shows).then(isThere => isThere || panel.close());
}

const nearby = new IntersectionObserver(entries => {
  for (const { target: sheet } of entries.filter(entry => entry.isIntersecting)) {
    nearby.unobserve(sheet);
    ask("/source", { place: sheet.dataset.source }).then(({ html }) => {
      sheet.innerHTML = html;
      centreOnMark(sheet);
    }, error => { sheet.textContent = error.message; });
  }
}, { rootMargin: "600px" });

// A reply that comes late must not take the place of a panel that was asked for since.
async function panelFor(name) {
  wantedPart = name;
  try {
    const { html } = await ask(`/part/${name}`, { month: shown().month });
    if (name !== wantedPart) return panel.open;
    if (panel.dataset.shows !== name || !panel.open) one("#panel-body").replaceChildren();
    panel.dataset.shows = name;
    swap(one("#panel-body"), html);
    return true;
  } catch (error) {
    tell(error.message, true);
    return false;
  }
}

function shown() {
  return one("#shown").dataset;
}

// Nothing is called saved until the server has said so.
async function post(path, body = {}) {
  if (isBusy) return null;
  document.body.classList.toggle("busy", isBusy = true);
  try {
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify({ version: shown().version, ...body }) };
    return await ask(path, { month: shown().month }, options);
  } catch (error) {
    tell(error.message, true);
    return null;
  } finally {
    document.body.classList.toggle("busy", isBusy = false);
  }
}

// Whose answer it is, and what it says, with what was typed.
function echoOf(button, { price, answer }) {
  const { echo } = button.dataset, whose = button.closest("[data-whose]")?.dataset.whose;
  const typed = !button.matches(".withdraw") && one("[name=answer]", button.parentElement);
  const said = echo?.replace("{price}", signed(price)) ?? (typed ? typed.selectedOptions?.[0].text ?? answer : button.textContent);
  const caveat = one(".caveat", button.closest(".control"))?.textContent;
  return [[whose, said].filter(Boolean).join(" · "), caveat].filter(Boolean).join("\n");
}

async function give(answers, button = null) {
  if (one("#naming").dataset.isDue) return one("#naming").showModal();
  const label = button && echoOf(button, answers[0]), asked = all(TO_DO).map(card => card.id), at = asked.indexOf(button?.closest(".card")?.id);
  const said = await post("/answers", { answers });
  if (!said) return;
  remember(shown().month);
  tell(button ? `${words.saved} ${label}` : words.undone, false, button && (() => give(said.undo)));
  if (panel.open || document.activeElement !== document.body) return;
  // The focus goes to the same question if it is still open, or else to the one that followed it.
  const left = all(TO_DO), next = left.find(card => asked.indexOf(card.id) >= at) ?? left[0];
  if (!next || at < 0) one("#step")?.focus();
  else if (next.id === asked[at]) one("summary", next).focus({ preventScroll: true });
  else goTo(next);
}

async function turnTo(month) {
  remember(month);
  await ask("/month").catch(error => tell(error.message, true));
}

function showProgress(text, done, total) {
  const bar = one("#progress progress");
  one("#progress").hidden = !text;
  one("#progress span").textContent = text ?? "";
  if (total) Object.assign(bar, { max: total, value: done });
  else bar.removeAttribute("value");
}

async function filesIn(entry) {
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((found, failed) => entry.file(found, failed))]];
  const reader = entry.createReader(), files = [];
  for (let some; (some = await new Promise((found, failed) => reader.readEntries(found, failed))).length;) {
    for (const each of some) files.push(...await filesIn(each));
  }
  return files;
}

// Files always go to the real folder, also from the samples' page.
async function upload(files) {
  const remarks = [];
  let added = 0, hasFailed = false;
  history.replaceState(null, "", address("/", { month: "", samples: "" }));
  upload.isGoing = true;
  for (const [index, [name, file]] of files.entries()) {
    showProgress(words.sending, index, files.length);
    try {
      if (file.size > words.mostBytes) throw new Error(words.tooLarge.replace("{name}", name));
      const said = await ask("/files", { name }, { method: "PUT", body: file });
      added += said.isNew;
      if (said.remark) remarks.push(said.remark);
    } catch (error) {
      remarks.unshift(error.message);
      hasFailed = true;
    }
  }
  upload.isGoing = false;
  upload.isUnread = true;
  showProgress(words.reading);
  tell([words.added.replace("{count}", added), ...remarks.slice(0, 6), ...remarks.length > 6 ? ["…"] : []].join("\n"), hasFailed);
  await ask("/month", { fresh: 1 }).catch(error => tell(error.message, true));
  upload.isUnread = false;
}

async function watch() {
  try {
    const before = visit, state = await ask("/state");
    one("#gone").hidden = true;
    if (!upload.isGoing && (state.progress.length || !upload.isUnread)) showProgress(...state.progress);
    Object.assign(one("#unwritten"), { textContent: state.unwritten, hidden: !state.unwritten });
    if (state.version !== shown().version && !isBusy && before === visit) await ask("/month");
  } catch (error) {
    showProgress();
    Object.assign(one("#gone"), { textContent: error.message, hidden: false });
  }
  setTimeout(watch, one("#progress").hidden ? 700 : 250);
}

on("click", "summary", summary => { summary.parentElement.dataset.isTouched = ""; });
on("toggle", "details[data-part]", async (fold, event) => {
  if (event.target !== fold || !fold.open) return;
  const later = one(".later", fold);
  fold.dataset.isTouched = "";
  const { html } = await ask(`/part/${fold.dataset.part}`, { month: shown().month }).catch(() => ({ html: "" }));
  later.inert = false;
  swap(later, html);
});
on("change", "#month", picker => turnTo(picker.value));
on("click", "a[data-month]", async (link, event) => {
  event.preventDefault();
  panel.close();
  await turnTo(link.dataset.month);
  const card = document.getElementById(link.hash.slice(1));
  if (card) goTo(card);
});
on("click", "[data-posts]", async button => {
  if (one("#naming").dataset.isDue) return one("#naming").showModal();
  const note = one("input", button.parentElement);
  if (note && typedIn(note) === null) return;
  const said = await post(`/${button.dataset.posts}`, { note: note?.value ?? "" });
  if (!said) return;
  panel.close();
  remember(shown().month);
  tell(said.done);
  one("#step")?.focus();
});
on("click", "[data-names]", () => one("#naming").showModal());
on("submit", "#naming form", async (form, event) => {
  event.preventDefault();
  if (!await post("/name", { name: form.elements.name.value })) return;
  delete one("#naming").dataset.isDue;
  one("#naming").close();
});
on("click", "[data-picks]", () => one("#picker").click());
on("change", "#picker", picker => upload([...picker.files].map(file => [file.name, file])).then(() => { picker.value = ""; }));
addEventListener("dragover", event => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  one("#target").hidden = false;
  clearTimeout(upload.timer);
  upload.timer = setTimeout(() => { one("#target").hidden = true; }, 400);
});
addEventListener("drop", async event => {
  const items = [...event.dataTransfer.items].filter(item => item.kind === "file");
  if (!items.length) return;
  event.preventDefault();
  one("#target").hidden = true;
  const found = items.map(item => item.webkitGetAsEntry()?.isDirectory ? filesIn(item.webkitGetAsEntry()) : [[item.getAsFile().name, item.getAsFile()]]);
  upload((await Promise.all(found)).flat());
});
if (one("#naming").dataset.isDue) one("#naming").showModal();
all(".sheet").forEach(sheet => nearby.observe(sheet));
watch();
