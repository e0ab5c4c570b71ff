// Sorts and filters the overview of checks, and keeps that state in the address.
(() => {
  const overview = document.querySelector(".overview");
  if (!overview) return;
  const form = overview.querySelector(".filters");
  const body = overview.querySelector(".checks tbody");
  const heads = [...overview.querySelectorAll("th[data-sort]")];
  const fields = [...form.elements].filter((field) => field.name);
  const FAILING = ["error", "fail", "waived"];
  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
  const folded = (text) => text.toLowerCase().replaceAll("ё", "е").replaceAll("−", "-");

  // The page comes with the worst first, by unrounded reserves: a row's place there is its order by reserve.
  const rows = [...body.rows].map((element, place) => ({
    ...element.dataset,
    element,
    place,
    check: element.querySelector(".check").textContent,
    modes: [...element.querySelectorAll(".mode span")].map((mode) => mode.textContent),
    findings: element.querySelectorAll(".remarks a").length,
    unclosed: element.querySelectorAll(".remarks a:not(.closed)").length,
    text: folded([element.dataset.id, ...[...element.cells].map((cell) => cell.textContent)].join(" ")),
  }));

  const ORDERS = {
    component: (a, b) => a.number - b.number,
    check: (a, b) => collator.compare(a.check, b.check),
    mode: (a, b) => !a.modes.length - !b.modes.length || collator.compare(a.modes.join(), b.modes.join()),
    reserve: (a, b) => a.place - b.place,
    result: (a, b) => a.rank - b.rank,
    points: (a, b) => (b.pending ?? 0) - (a.pending ?? 0) || (b.accepted ?? 0) - (a.accepted ?? 0),
    findings: (a, b) => b.unclosed - a.unclosed || b.findings - a.findings,
    signing: (a, b) => (a.signingRank ?? -1) - (b.signingRank ?? -1),
  };

  const number = (text) => Number(folded(text).replace(",", ".").replace("∞", "Infinity"));
  const bound = (holds) => (text) => {
    const limit = number(text);
    return (row) => Number.isNaN(limit) || holds(Number(row.reserve), limit);
  };
  // Each makes a test of a row from what its field holds.
  const FILTERS = {
    text: (text) => {
      const words = folded(text).split(/\s+/);
      return (row) => words.every((word) => row.text.includes(word));
    },
    from: bound((reserve, limit) => reserve >= limit),
    // A row with no result could have any reserve.
    below: (text) => {
      const isBelow = bound((reserve, limit) => reserve < limit)(text);
      return (row) => row.result === "error" || row.result === "left-out" || isBelow(row);
    },
    mode: (mode) => (row) => row.modes.includes(mode),
    result: (result) => (row) => (result === "failing" ? FAILING.includes(row.result) : row.result === result),
    points: (state) => (row) => (state === "any" ? ["pending", "accepted"].includes(row.points) : row.points === state),
    signing: (state) => (row) => row.signing === state,
    findings: (state) => (row) => ({ pending: row.unclosed, any: row.findings, none: !row.findings })[state],
  };

  let sorting = { key: "reserve", isReversed: false };
  const filled = () => fields.filter((field) => field.value.trim());

  function sort(key, isReversed) {
    sorting = { key, isReversed };
    const sign = isReversed ? -1 : 1;
    const sorted = [...rows].sort((a, b) => sign * ORDERS[key](a, b) || a.place - b.place);
    body.replaceChildren();
    for (const row of sorted) body.append(row.element);
    for (const head of heads) {
      if (head.dataset.sort === key) head.setAttribute("aria-sort", isReversed ? "descending" : "ascending");
      else head.removeAttribute("aria-sort");
    }
  }

  function filter() {
    const tests = filled().map((field) => FILTERS[field.name](field.value.trim()));
    for (const row of rows) {
      const isHidden = !tests.every((test) => test(row));
      if (row.element.hidden !== isHidden) row.element.hidden = isHidden;
    }
    const shown = rows.filter((row) => !row.element.hidden);
    const hidden = rows.filter((row) => row.element.hidden && [...FAILING, "left-out"].includes(row.result));
    overview.querySelector(".count output").value = shown.length;
    overview.querySelector(".hiding output").value = hidden.length;
    overview.querySelector(".hiding").hidden = !hidden.length;
    const bounds = [form.elements.from, form.elements.below];
    for (const field of bounds) field.setAttribute("aria-invalid", Number.isNaN(number(field.value)));
    overview.querySelector(".misread").hidden = !form.querySelector("[aria-invalid=true]");
    chart(shown);
  }

  function chart(shown) {
    const spread = overview.querySelector(".spread ol");
    const counts = [...spread.children].map((column, index) => {
      const inside = shown.filter((row) => row.column === String(index));
      for (const block of column.querySelectorAll(".sound, .doubted, .failing")) {
        const count = inside.filter((row) => row.shade === block.className).length;
        block.style.setProperty("--count", count);
        block.hidden = !count;
      }
      column.querySelector("b").textContent = inside.length || "";
      return inside.length;
    });
    spread.style.setProperty("--most", Math.max(1, ...counts));
  }

  function remember() {
    const query = new URLSearchParams(filled().map((field) => [field.name, field.value.trim()]));
    if (sorting.key !== "reserve" || sorting.isReversed) query.set("sort", (sorting.isReversed ? "-" : "") + sorting.key);
    const address = new URL(location);
    address.search = query;
    history.replaceState(null, "", address);
  }

  function recall() {
    const query = new URLSearchParams(location.search);
    for (const field of fields) {
      field.value = query.get(field.name) ?? "";
      if (field.selectedIndex < 0) field.selectedIndex = 0;
    }
    const [, minus, key] = (query.get("sort") ?? "").match(/^(-?)(.*)/);
    if (heads.some((head) => head.dataset.sort === key)) sort(key, Boolean(minus));
    filter();
  }

  for (const head of heads) {
    const button = Object.assign(document.createElement("button"), { type: "button" });
    button.append(...head.childNodes);
    head.append(button);
    button.addEventListener("click", () => {
      sort(head.dataset.sort, sorting.key === head.dataset.sort && !sorting.isReversed);
      remember();
    });
  }
  const update = () => {
    filter();
    remember();
  };
  form.addEventListener("input", update);
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("reset", (event) => {
    event.preventDefault();
    for (const field of fields) field.value = "";
    update();
  });
  form.hidden = false;
  recall();
})();
