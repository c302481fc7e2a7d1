// The embedded data, as page_data.py stores it. Every string in it is HTML that is already escaped.

const byId = (id) => document.getElementById(id);
const DATA = JSON.parse(byId("data").textContent);
const { texts: TEXTS, words: WORDS, groups: GROUPS } = DATA;
const STATUSES = DATA.statuses.map(([key, name]) => ({ key, name }));
const [FAIL, NOT_APPLICABLE] = ["fail", "not_applicable"].map((key) => STATUSES.findIndex((status) => status.key === key));

/** The subjects of each member of the model, the worst first. */
const SUBJECTS_OF = new Map();

GROUPS.forEach((group, index) => {
  group.number = index + 1;
  group.subjects = group.subjects.map(([name, guids, members], place) => {
    const subject = { group, name, guids, members, link: `#c${group.number}.${place + 1}` };
    for (const member of members) SUBJECTS_OF.set(member, [...(SUBJECTS_OF.get(member) ?? []), subject]);
    return subject;
  });
});
// A member keeps the colour of its own verdict, whatever the coordination review finds about it.
const isFinding = (subject) => subject.group.method === "coordination";
for (const subjects of SUBJECTS_OF.values()) subjects.sort((a, b) => isFinding(a) - isFinding(b));

function readCheck([title, clause, status, ratio, comparison, reason, where, advice, fix, carried, steps, notes]) {
  const worded = Object.entries({ title, clause, comparison, reason, where, advice, fix });
  return { ...Object.fromEntries(worded.map(([key, index]) => [key, TEXTS[index]])), status, ratio, carried, steps, notes };
}

/** The bytes of a compressed block of the page. */
async function unpack(id) {
  const text = atob(byId(id).textContent);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
}

const each = (items, make) => items.map(make).join("");
const badge = (status) => `<span class="badge ${STATUSES[status].key}">${STATUSES[status].name}</span>`;

