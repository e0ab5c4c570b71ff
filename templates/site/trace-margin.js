// ?trace=COMPONENT.STEP dims all that this step, and what is required of it, do not depend on.
(() => {
  const facts = document.querySelector("[data-trace]");
  if (!facts) return;
  const { component, graph: graphAddress, words } = JSON.parse(facts.dataset.trace);
  const article = facts.closest("article");

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const bar = make("div", { className: "trace-bar", role: "status", hidden: true });
  const said = bar.appendChild(make("span"));
  const clear = bar.appendChild(make("button", { type: "button", textContent: words.clear }));
  facts.closest(".md-content").prepend(bar);
  const chosen = () => new URLSearchParams(location.search).get("trace");
  const folderOf = path => path.slice(0, path.lastIndexOf("/"));
  let loading, shown = null;

  const loadGraph = () => (loading ??= new Promise(resolve => {
    const done = () => resolve(window.stressbookGraph ?? { components: [], nodes: [], checks: [] });
    document.head.append(make("script", { src: graphAddress, onload: done, onerror: done }));
  }));

  // A node is [component, anchor, line number, the nodes that it needs]; a check is [title, value, required value].
  function closure(graph, starts) {
    const found = new Set(starts);
    for (const place of found) for (const need of graph.nodes[place][3]) found.add(need);
    return [...found].map(place => graph.nodes[place]);
  }

  function dim(lit) {
    const anchorOf = link => link.dataset.here ?? link.hash.slice(1);
    const set = (element, isLit) => element.classList.toggle("dimmed", Boolean(lit) && !isLit);
    for (const step of article.querySelectorAll(".step")) {
      set(step, step.id ? lit?.has(step.id) : [...step.querySelectorAll("math a")].some(link => lit?.has(anchorOf(link))));
    }
    for (const cell of article.querySelectorAll("tr:not([data-margin]) > td[id]")) set(cell.parentElement, lit?.has(cell.id));
    for (const row of article.querySelectorAll("tr[data-margin]")) {
      set(row, [row.dataset.margin, row.querySelector("td[id]")?.id].some(anchor => lit?.has(anchor)));
    }
    for (const uses of article.querySelectorAll("p.uses")) set(uses, lit?.has(uses.dataset.here));
    for (const head of article.querySelectorAll("table.data th:has(a[href])")) {
      const anchors = [...head.querySelectorAll("a[href]")].map(anchorOf);
      const isLit = anchors.every(anchor => lit?.has(anchor) || lit?.rows.has(anchor));
      for (const row of head.closest("table").rows) if (row.cells[head.cellIndex]) set(row.cells[head.cellIndex], isLit);
    }
  }

  function carry(trace) {
    for (const link of document.querySelectorAll("a[href*='.html']")) {
      if (folderOf(link.pathname) !== folderOf(location.pathname)) continue;
      link.search = trace ? new URLSearchParams({ trace }) : "";
    }
  }

  function describe(graph, trace, start, checks, nodes, count) {
    const [owner, anchor, number] = graph.nodes[start];
    const linkTo = (index, hash, textContent) =>
      make("a", { href: `${graph.components[index][0]}.html?${new URLSearchParams({ trace })}#${hash}`, textContent });
    const isHere = index => graph.components[index][0] === component;
    const symbol = isHere(owner) && document.getElementById(anchor)?.querySelector(`math a[href="#${anchor}"]`);
    const meaning = symbol ? (symbol.dataset.title ?? symbol.title).split("\n")[0] : anchor;
    const name = `${checks.map(([title]) => title).join("; ") || meaning} ${number}`.trim();
    said.replaceChildren(
      make("b", { textContent: `${words.tracing}: ` }),
      linkTo(owner, anchor, isHere(owner) ? name : `${graph.components[owner][1]}, ${name}`),
      `. ${words.count.replace("{count}", count)}`,
    );
    const others = new Map(nodes.filter(([index]) => !isHere(index) && index !== owner).reverse());
    [...others].forEach(([index, hash], order) =>
      said.append(order ? ", " : ` ${words.also} `, linkTo(index, hash, graph.components[index][1])));
  }

  async function apply() {
    const trace = chosen(), graph = trace && (await loadGraph());
    if (trace !== chosen() || trace === shown) return;
    shown = trace;
    const start = trace ? graph.nodes.findIndex(([index, anchor]) => `${graph.components[index][0]}.${anchor}` === trace) : -1;
    let lit = null;
    if (start >= 0) {
      const checks = graph.checks.filter(([, actual]) => actual === start);
      const nodes = closure(graph, [start, ...checks.map(([, , required]) => required)]);
      lit = new Set(nodes.filter(([index]) => graph.components[index][0] === component).map(([, anchor]) => anchor));
      // A line that is worked again for another row lights the column that has all the rows.
      lit.rows = new Set([...lit].map(anchor => anchor.replace(/^row-\d+\./, "")));
      describe(graph, trace, start, checks, nodes, [...lit].filter(anchor => document.getElementById(anchor)).length);
    } else said.textContent = `${trace}: ${words.unknown}`;
    dim(lit);
    carry(lit && trace);
    for (const button of article.querySelectorAll("[data-traces]")) {
      const isChosen = `${component}.${button.dataset.traces}` === trace;
      if (isChosen || button.ariaPressed === "true") button.ariaPressed = String(isChosen);
    }
    bar.hidden = !trace;
  }

  function choose(anchor) {
    const address = new URL(location.href);
    address.search = anchor ? new URLSearchParams({ trace: `${component}.${anchor}` }) : "";
    if (anchor) address.hash = anchor;
    history.pushState(null, "", address);
    apply();
  }

  article.addEventListener("click", event => {
    const button = event.target.closest("[data-traces]");
    if (button) choose(button.ariaPressed === "true" ? null : button.dataset.traces);
  });
  clear.addEventListener("click", () => {
    article.querySelector("[data-traces][aria-pressed='true']")?.focus({ preventScroll: true });
    choose(null);
  });
  addEventListener("popstate", apply);
  apply();
})();
