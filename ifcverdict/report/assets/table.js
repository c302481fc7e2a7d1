// The table of members: sorting, filters and search. Identical members share a row, which unfolds.

const PAGE_OF_ROWS = 100;
const COLLATOR = new Intl.Collator(document.documentElement.lang, { numeric: true });
const governingTitle = (group) => TEXTS[group.caption];
const sortedUtilisation = (group) => group.utilisation ?? (group.status === FAIL ? Number.MAX_VALUE : -1);
const ORDERS = {
  number: (a, b) => a.number - b.number,
  name: (a, b) => COLLATOR.compare(a.name, b.name),
  count: (a, b) => a.subjects.length - b.subjects.length,
  status: (a, b) => a.status - b.status,
  utilisation: (a, b) => sortedUtilisation(a) - sortedUtilisation(b),
  check: (a, b) => COLLATOR.compare(governingTitle(a), governingTitle(b)),
};

/** Escaped HTML as the lower-case text that a reader sees. */
function searchable(html) {
  const signs = { lt: "<", gt: ">", quot: '"', amp: "&" };
  return html.replace(/<\/?sub>/g, "").replace(/&(lt|gt|quot|amp);/g, (_, name) => signs[name]).toLowerCase();
}

class Table {
  /** `changed` is told the subjects that pass the filters, or null when there is no filter. */
  constructor(changed) {
    Object.assign(this, { changed, order: "number", sign: 1, cause: null, chosen: {} });
    this.statuses = new Set();
    this.unfolded = new Set();
    this.body = byId("table").tBodies[0];
    const methods = Object.entries(DATA.methods);
    byId("method").insertAdjacentHTML("beforeend", each(methods, ([, [title]], i) => `<option value="${i}">${title}</option>`));
    byId("method").hidden = methods.length < 2;
    byId("method").onchange = byId("search").oninput = () => this.update();
    byId("clear").onclick = () => this.only(null);
    byId("more").onclick = () => this.draw(this.limit + 5 * PAGE_OF_ROWS);
    for (const chip of document.querySelectorAll(".chip")) chip.onclick = () => this.toggle(+chip.dataset.status);
    for (const button of document.querySelectorAll("[data-sort]")) button.onclick = () => this.sort(button);
    this.body.onclick = (event) => this.click(event);
    this.update();
  }

  toggle(status) {
    if (!this.statuses.delete(status)) this.statuses.add(status);
    this.update();
  }

  /** Drops every filter, and lists only the calculations with these numbers, if any are given. */
  only(numbers) {
    this.cause = numbers && new Set(numbers);
    this.statuses.clear();
    byId("search").value = byId("method").value = "";
    this.update();
  }

  sort(button) {
    const order = button.dataset.sort;
    this.sign = order === this.order ? -this.sign : ["utilisation", "count"].includes(order) ? -1 : 1;
    this.order = order;
    for (const cell of byId("table").tHead.rows[0].cells) cell.removeAttribute("aria-sort");
    button.parentNode.setAttribute("aria-sort", this.sign > 0 ? "ascending" : "descending");
    this.update();
  }

  click(event) {
    const { target } = event;
    event.preventDefault();
    const row = target.closest("tr");
    if (!row) return;
    if (!target.closest("button")) return openLink(row.dataset.link);
    const group = GROUPS[row.dataset.group - 1];
    if (!this.unfolded.delete(group)) this.unfolded.add(group);
    this.draw(this.limit);
    this.body.querySelector(`[data-group="${group.number}"] button`).focus();
  }

  matches(group, words) {
    if (!words.length) return group.subjects;
    const check = readCheck(group.checks[group.governing]);
    group.text ??= searchable([DATA.methods[group.method][0], check.title, check.clause, check.reason].join(" "));
    const left = words.filter((word) => !group.text.includes(word));
    const named = (subject, wanted) => {
      subject.text ??= searchable(`${subject.name} ${subject.guids}`);
      return wanted.every((word) => subject.text.includes(word));
    };
    return group.subjects.filter((subject) => named(subject, left));
  }

  update() {
    const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
    const method = Object.keys(DATA.methods)[byId("method").value];
    const passes = (group) =>
      (!this.statuses.size || this.statuses.has(group.status)) &&
      (method === undefined || group.method === method) &&
      (!this.cause || this.cause.has(group.number));
    this.listed = GROUPS.filter(passes)
      .sort((a, b) => this.sign * ORDERS[this.order](a, b))
      .map((group) => ({ group, subjects: this.matches(group, words) }))
      .filter(({ subjects }) => subjects.length);
    const filtered = Boolean(words.length || this.statuses.size || method !== undefined || this.cause);
    for (const chip of document.querySelectorAll(".chip"))
      chip.setAttribute("aria-pressed", this.statuses.has(+chip.dataset.status));
    byId("clear").hidden = byId("print-listed").hidden = !filtered;
    byId("nothing").hidden = this.listed.length > 0;
    this.draw(PAGE_OF_ROWS);
    this.changed(filtered ? this.listed.flatMap(({ subjects }) => subjects) : null);
  }

  /** Marks a calculation, and one of its members if given, and scrolls to it. */
  choose(group, subject) {
    this.chosen = { group, subject };
    const place = this.listed.findIndex((item) => item.group === group);
    if (place >= this.limit) this.draw(place + 1);
    const row = this.mark().at(-1);
    if (row && matchMedia("(min-width: 981px)").matches) row.scrollIntoView({ block: "nearest" });
  }

  mark() {
    const { group, subject } = this.chosen;
    const isChosen = ({ dataset }) => (dataset.group ? +dataset.group === group?.number : dataset.link === subject?.link);
    return [...this.body.rows].filter((row) => row.classList.toggle("chosen", isChosen(row)));
  }

  draw(limit) {
    this.limit = limit;
    this.body.innerHTML = each(this.listed.slice(0, limit), (item) => this.rowsHtml(item));
    byId("more").hidden = this.listed.length <= limit;
    this.mark();
  }

  rowsHtml({ group, subjects }) {
    const whole = subjects.length === group.subjects.length;
    const link = subjects.length === 1 ? subjects[0].link : `#c${group.number}`;
    const name = whole ? group.name : [...new Set(subjects.map((subject) => subject.name))].slice(0, 3).join(", ");
    const open = this.unfolded.has(group) && subjects.length > 1;
    const unfold = `<button title="${WORDS.show_members}" aria-expanded="${open}">${subjects.length} ${open ? "▴" : "▾"}</button>`;
    const member = (subject) => `<tr class="member" data-link="${subject.link}">
      <td></td><td><a href="${subject.link}">${subject.name}</a></td><td colspan="4" class="faint"><code>${subject.guids}</code></td></tr>`;
    return `<tr data-group="${group.number}" data-link="${link}">
      <td class="num faint">${group.number}</td><td title="${name}"><a href="${link}">${name}</a></td>
      <td class="num">${subjects.length > 1 ? unfold : 1}</td><td>${badge(group.status)}</td>
      <td class="num">${group.ratio}</td><td title="${readCheck(group.checks[group.governing]).reason}">${governingTitle(group)}</td></tr>${open ? each(subjects, member) : ""}`;
  }
}

