// Lays out one calculation, for the screen or for paper.

let PICTURES = [];
const LONG_PIECE = 30; // ems; a longer piece of a formula is scaled to fit the page
const LISTED_MEMBERS = 6; // on screen; the rest are folded

function mathHtml(content, ems = 0) {
  return ems > LONG_PIECE ? `<math class="long" style="--ems: ${ems}">${content}</math>` : `<math>${content}</math>`;
}

/** Puts the numbers into a template. A slot marked "!" stands beside an operator, so a sign needs brackets. */
function filled(template, values) {
  return template.replace(/\{(\d+)(!?)\}/g, (_, i, tight) =>
    tight && /^−|·10/.test(values[i]) ? `(${values[i]})` : values[i],
  );
}

/** symbol = symbols = numbers = result. A line breaks at an equals sign if it can, else at an operator. */
function equationHtml(index, worked) {
  const [place, result, ...values] = DATA.steps[index];
  const form = DATA.forms[place];
  const symbol = form.symbol && mathHtml(form.symbol);
  if (form.worded) return symbol ? `${symbol} = ${result}` : result;
  const equals = symbol && '<mo lspace="0.25em" rspace="0.25em" stretchy="false">=</mo>';
  if (!worked || form.formula === null) return mathHtml(`${form.symbol}${equals}<mn>${result}</mn>`);
  const sides = DATA.formulas[form.formula].sides.map((side) =>
    side.map(([template, ems]) => mathHtml(filled(template, values), ems)).join("<wbr>"),
  );
  sides[0] = symbol + (sides[0] ?? "");
  sides.push(`<span class="result">${mathHtml(`${equals}<mn>${result}</mn>`)}</span>`);
  return each(sides, (side) => `<span class="side">${side}</span>`);
}

const notesHtml = (notes) =>
  each(notes, ([kind, name, text]) => `<p class="note ${kind}"><b>${TEXTS[name]}.</b> ${TEXTS[text]}</p>`);

function stepHtml(index) {
  const form = DATA.forms[DATA.steps[index][0]];
  const units = DATA.formulas[form.formula]?.units;
  return `<div class="step${form.formula === null ? "" : " worked"}"><div class="work">
    <span class="what">${TEXTS[form.title]}</span><span class="equation">${equationHtml(index, true)}</span>
    ${units ? `<p class="note">${WORDS.in_units}: ${units}</p>` : ""}${notesHtml(form.notes)}</div>
    <span class="source ${form.origin}">${TEXTS[form.source]}</span></div>`;
}

function checkHtml(check, number) {
  const carried = check.carried.map((index) => equationHtml(index, false)).join("; ");
  const copy = `<button class="link copy">${WORDS.copy}</button>`;
  return `<section class="check" data-check="${number}">
    <h3><span>${number}</span><span>${check.title}</span><span class="clause">${check.clause}</span></h3>
    ${check.where && `<p class="clause">${WORDS.where}: ${check.where}</p>`}
    ${carried && `<p class="carried"><span class="faint">${WORDS.carried}:</span> ${carried}</p>`}
    ${each(check.steps, stepHtml)}${notesHtml(check.notes)}
    <div class="outcome ${STATUSES[check.status].key}">
      <p class="line">${check.comparison ? `<b>${check.comparison}</b>` : `<span>${check.reason || WORDS.met}</span>`}
        ${check.ratio === "—" ? "" : `<span>${WORDS.utilisation} <b>${check.ratio}</b></span>`}${badge(check.status)}</p>
      ${check.comparison && check.reason && `<p>${check.reason}</p>`}
      ${check.advice && `<p><b>${WORDS.advice}:</b> ${check.advice}</p>`}
    </div>
    ${check.fix && `<div class="fix"><span>${WORDS.fix} ${copy}</span><pre>${check.fix}</pre></div>`}
  </section>`;
}

function checksTableHtml(group, checks) {
  const row = (check, i) => `<tr><td class="faint">${group.number}.${i + 1}</td>
    <td><a href="#c${group.number}" data-jump="${group.number}.${i + 1}">${check.title}</a></td>
    <td>${check.comparison}</td><td class="num">${check.ratio}</td><td>${badge(check.status)}</td></tr>`;
  return `<table class="data wide checks"><thead><tr><th>${WORDS.number}</th><th>${WORDS.check}</th>
    <th>${WORDS.condition}</th><th class="num">${WORDS.utilisation_short}</th><th>${WORDS.status}</th></tr></thead>
    <tbody>${each(checks, row)}</tbody></table>`;
}

function figuresHtml(group) {
  const of = (wanted) => group.figures.filter(([kind]) => kind === wanted);
  const figure = ([kind, title, picture], i) => {
    const caption = `<figcaption><span class="faint">${WORDS[kind]} ${group.number}.${i + 1}.</span> ${TEXTS[title]}</figcaption>`;
    const body = PICTURES[picture] ?? "";
    return `<figure class="${kind}">${kind === "table" ? caption + body : body + caption}</figure>`;
  };
  return `<div class="figures">${each(of("figure"), figure)}</div>${each(of("table"), figure)}`;
}

function membersHtml(group, chosen, folded) {
  const named = group.subjects.filter((subject) => subject.guids || group.subjects.length > 1);
  const one = (subject) =>
    `<a href="${subject.link}"${subject === chosen ? ' class="chosen"' : ""}>${subject.name}</a> <code>${subject.guids}</code>`;
  const all = named.map(one).join("; ");
  if (!all) return "";
  if (!folded || named.flatMap((subject) => subject.guids.split(" ")).length <= LISTED_MEMBERS)
    return `<p class="members">${WORDS.applies_to}: ${all}</p>`;
  const summary = `${WORDS.applies_to}: ${named.flatMap((subject) => subject.guids.split(" ")).length}`;
  const picked = chosen && named.length > 1 ? `<p class="members">${one(chosen)}</p>` : "";
  return `${picked}<details class="members"><summary>${summary}</summary>${all}</details>`;
}

function othersHtml(group, chosen) {
  const near = (chosen ? [chosen] : group.subjects).flatMap((subject) => subject.members);
  const others = new Set(near.flatMap((member) => SUBJECTS_OF.get(member)).filter((other) => other.group !== group));
  const links = [...others].slice(0, 12).map((other) => `<a href="${other.link}">${other.name}</a> ${badge(other.group.status)}`);
  return links.length ? `<p class="members">${WORDS.also}: ${links.join(" ")}</p>` : "";
}

function headlineHtml(group, checks) {
  const governing = checks[group.governing];
  const measured = checks[group.measured];
  const source = measured === governing ? "" : ` (${measured.title})`;
  const ratio = group.utilisation === null ? "" : `<p>${WORDS.utilisation} <b>${group.ratio}</b>${source}</p>`;
  const caveats = group.caveats.map((name) => TEXTS[name].toLowerCase()).join(", ");
  return `<div class="headline ${STATUSES[group.status].key}">
    <p>${badge(group.status)} ${governing.title} <span class="clause">${governing.clause}</span></p>
    ${governing.reason && `<p>${governing.reason}</p>`}${ratio}
    ${caveats && `<p class="caveat">${WORDS.rests_on}: ${caveats}</p>`}</div>`;
}

function calculationHtml(group, { chosen = null, onPaper = false } = {}) {
  const checks = group.checks.map(readCheck);
  const [method] = DATA.methods[group.method];
  const leftOut = TEXTS[group.leftOut];
  const section = (name, body, aside = "") => body && `<h3>${WORDS[name]}<span class="clause">${aside}</span></h3>${body}`;
  const result = ([title, value]) => `<p><span>${TEXTS[title]}</span><b>${value}</b></p>`;
  return `<article class="calculation${group.startsPage ? " full" : ""}"${onPaper ? ` id="c${group.number}"` : ""}>
    <header><h2>${group.number}. ${group.name}</h2><span class="faint">${method}</span></header>
    ${headlineHtml(group, checks)}
    ${leftOut && group.status !== NOT_APPLICABLE ? `<p class="left-out"><b>${WORDS.left_out}:</b> ${leftOut}</p>` : ""}
    ${membersHtml(group, chosen, !onPaper)}${onPaper ? "" : othersHtml(group, chosen)}${notesHtml(group.notes)}
    ${section("checks", checks.length > 1 ? checksTableHtml(group, checks) : "")}
    ${section("results", group.results.length ? `<div class="results">${each(group.results, result)}</div>` : "")}
    ${section("inputs", group.inputs.length ? `<div class="inputs">${each(group.inputs, stepHtml)}</div>` : "", TEXTS[group.document])}
    ${section("figures", group.figures.length ? figuresHtml(group) : "")}
    ${group.saysMore ? each(checks, (check, i) => checkHtml(check, `${group.number}.${i + 1}`)) : ""}
  </article>`;
}

