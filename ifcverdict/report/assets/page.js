// Joins the parts. The address says what is open: #verdict, #c3 (a calculation), #c3.2 (its second member) or a GlobalId.

const page = { view: null, group: undefined, listed: null, chosen: [], printing: null, signed: "" };
const table = new Table((listed) => {
  if (listed === null && page.listed === null) return;
  page.listed = listed;
  page.chosen = [];
  page.view?.set({ listed, chosen: [] });
});

function addressed() {
  const [, number, place] = location.hash.match(/^#c(\d+)(?:\.(\d+))?$/) ?? [];
  if (number) return { group: GROUPS[number - 1], subject: GROUPS[number - 1]?.subjects[place - 1] };
  const guid = location.hash.slice(1).replaceAll("%24", "$");
  const subject = guid && GROUPS.flatMap((group) => group.subjects).find(({ guids }) => guids.split(" ").includes(guid));
  return subject ? { group: subject.group, subject } : {};
}

function openLink(link) {
  if (location.hash !== link) history.pushState(null, "", link);
  showAddressed();
}

function showAddressed() {
  const { group, subject } = addressed();
  const moved = group !== page.group;
  page.group = group;
  page.chosen = subject ? [subject] : (group?.subjects ?? []);
  byId("summary").classList.toggle("away", Boolean(group));
  byId("calculation").hidden = byId("print-one").hidden = !group;
  byId("tab-verdict").setAttribute("aria-current", !group);
  byId("tab-calculation").setAttribute("aria-current", Boolean(group));
  if (group) {
    byId("calculation").innerHTML = calculationHtml(group, { chosen: subject });
    const tab = { hidden: false, href: location.hash, innerHTML: `${WORDS.calculation} ${group.number}: ${subject?.name ?? group.name}` };
    Object.assign(byId("tab-calculation"), tab);
  }
  if (moved) for (const scroller of [window, document.querySelector("main")]) scroller.scrollTo(0, 0);
  table.choose(group, subject);
  page.view?.set({ chosen: page.chosen });
}

/** A second click on a member that has several calculations opens the next of them. */
function picked(subjects) {
  const open = subjects.findIndex((subject) => page.chosen.includes(subject));
  if (subjects.length) return openLink(subjects[(open + 1) % subjects.length].link);
  page.chosen = [];
  page.view.set({ chosen: [] });
}

function copyLines(button) {
  getSelection().selectAllChildren(button.closest(".fix").querySelector("pre"));
  document.execCommand("copy"); // the clipboard API is refused on some file: pages
}

/** With null, the whole signed calculation; else every step of these groups, as an extract. */
function printGroups(groups) {
  page.printing = groups;
  print();
}

addEventListener("beforeprint", () => {
  const groups = page.printing;
  document.body.classList.toggle("extract", Boolean(groups));
  if (!groups) return void (byId("printout").innerHTML = page.signed);
  for (const folded of byId("summary").querySelectorAll("details")) folded.open = true;
  const calculations = each(groups, (group) => calculationHtml(group, { onPaper: true }));
  byId("printout").innerHTML = `<p class="note">${WORDS.extract}</p>${calculations}`;
});
addEventListener("afterprint", () => {
  page.printing = null;
  byId("printout").replaceChildren();
});
addEventListener("hashchange", showAddressed);
byId("print-all").onclick = () => printGroups(null);
byId("print-listed").onclick = () => printGroups(table.listed.map(({ group }) => group));
byId("print-one").onclick = () => printGroups([page.group]);
byId("paper").onclick = (event) => {
  const { dataset = {}, classList } = event.target.closest("a, button") ?? {};
  if (dataset.cause) table.only(DATA.causes[dataset.cause]);
  if (classList?.contains("copy")) copyLines(event.target);
  if (!dataset.jump) return;
  event.preventDefault();
  byId("calculation").querySelector(`[data-check="${dataset.jump}"]`).scrollIntoView();
};

async function start() {
  const [pictures] = await Promise.all([unpack("pictures"), document.fonts.load("11px Lettering")]);
  PICTURES = new TextDecoder().decode(pictures).split("\0");
  page.signed = new TextDecoder().decode(await unpack("signed"));
  showAddressed();
  document.body.dataset.ready = "";
  if (!byId("view")) return;
  const model = readModel(await unpack("model"));
  try {
    page.view = new View(model, picked);
  } catch {
    byId("view").hidden = true;
    byId("no-view").hidden = false;
    return;
  }
  if (page.listed || page.chosen.length) page.view.set({ listed: page.listed, chosen: page.chosen });
}

start();
