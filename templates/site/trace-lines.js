// A chapter's lines and rows: their buttons, and one stop for Tab in each, with the arrow keys inside it.
(() => {
  const facts = document.querySelector("[data-trace]");
  if (!facts) return;
  const { words } = JSON.parse(facts.dataset.trace);
  const article = facts.closest("article");
  const GROUP = ".step, tr, p.uses";
  const MEMBER = "a[href], a[title], a[data-title], .tools button";

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const note = document.body.appendChild(make("div", { className: "trace-note", role: "status" }));
  let noteTimer;

  function addTools(after, anchor, traced, isWorded) {
    const tools = make("span", { className: "tools" });
    const copy = make("button", { type: "button", className: "icon copy", title: words.copy });
    copy.dataset.copies = anchor;
    tools.append(copy);
    if (traced) {
      const trace = make("button", { type: "button", className: isWorded ? "worded" : "icon trace", title: words.trace });
      trace.dataset.traces = traced;
      trace.ariaPressed = "false";
      trace.textContent = isWorded ? words.traceShort : "";
      tools.append(trace);
    }
    after.after(tools);
    if (after.matches(".own-link")) tools.prepend(after);
  }

  async function copyLink(anchor) {
    const address = new URL(location.pathname + "#" + anchor, location.href).href;
    try {
      await navigator.clipboard.writeText(address);
      note.textContent = words.copied;
    } catch {
      location.hash = anchor;
      note.textContent = words.notCopied;
    }
    clearTimeout(noteTimer);
    noteTimer = setTimeout(() => (note.textContent = ""), 2500);
  }

  for (const step of article.querySelectorAll(".step[id]")) {
    const number = step.querySelector(".line-number");
    if (number) addTools(number, step.id, step.id, false);
  }
  for (const link of article.querySelectorAll(".own-link")) {
    addTools(link, link.hash.slice(1), link.closest("[data-margin]")?.dataset.margin, true);
  }

  const membersOf = group => [...group.querySelectorAll(MEMBER)].filter(member => !member.closest(".finding"));
  for (const group of article.querySelectorAll(GROUP)) {
    if (!group.querySelector(".tools, math, th a")) continue;
    const members = membersOf(group);
    const stop = group.querySelector(".worded") ?? group.querySelector("math a") ?? members[0];
    for (const member of members) member.tabIndex = member === stop ? 0 : -1;
    group.dataset.roving = "";
  }

  if (document.getElementById("table-of-checks")) {
    article.prepend(make("a", { className: "skip-to-checks", href: "#table-of-checks", textContent: words.skip }));
  }

  article.addEventListener("click", event => {
    const anchor = event.target.closest("[data-copies]")?.dataset.copies;
    if (anchor) copyLink(anchor);
  });

  article.addEventListener("keydown", event => {
    const group = event.target.closest("[data-roving]");
    if (!group || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    const members = membersOf(group);
    const at = members.indexOf(event.target);
    const next = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
    if (at < 0 || next === undefined) return;
    event.preventDefault();
    const target = members.at(next % members.length);
    for (const member of members) member.tabIndex = member === target ? 0 : -1;
    target.focus();
  });
})();
