// What a symbol means and is worth, on hover, on focus, or at the first tap.
(() => {
  const facts = document.querySelector("[data-trace]");
  if (!facts) return;
  const { words } = JSON.parse(facts.dataset.trace);
  const article = facts.closest("article");
  const GAP = 8;

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const popup = document.body.appendChild(make("div", { id: "symbol-popup", className: "symbol-popup", role: "tooltip", hidden: true }));
  const symbolAt = target => target.closest?.(".sheet :is(math, th, tr[data-margin]) a:is([title], [data-title])");
  let shown = null, leaving, isFirstTap = false;

  function originOf(symbol) {
    if ("origin" in symbol.dataset) return symbol.dataset.origin;
    const number = document.getElementById(symbol.hash.slice(1))?.querySelector(".line-number");
    return number ? `${words.line} ${number.textContent}` : words.input;
  }

  function show(symbol, byKeyboard) {
    clearTimeout(leaving);
    if (shown === symbol) return;
    hide();
    if (symbol.title) {  // or the browser would show it too
      symbol.dataset.title = symbol.title;
      symbol.removeAttribute("title");
    }
    const [meaning, ...values] = symbol.dataset.title.split("\n");
    popup.replaceChildren(
      make("span", { textContent: meaning }),
      ...values.map((value, index) => make(index ? "span" : "b", { textContent: value })),
    );
    if (symbol.href) popup.append(make("a", { href: symbol.href, tabIndex: -1, textContent: originOf(symbol) }));
    if (byKeyboard) popup.append(make("small", { textContent: words.keys }));
    shown = symbol;
    symbol.setAttribute("aria-describedby", popup.id);
    popup.hidden = false;
    place();
  }

  function place() {
    const { clientWidth, clientHeight } = document.documentElement;
    const box = shown.getBoundingClientRect(), own = popup.getBoundingClientRect();
    const within = (wanted, room) => `${Math.max(GAP, Math.min(wanted, room - GAP))}px`;
    const fitsBelow = box.bottom + own.height + 2 * GAP <= clientHeight;
    popup.style.left = within(box.left, clientWidth - own.width);
    popup.style.top = within(fitsBelow ? box.bottom + GAP : box.top - GAP - own.height, clientHeight - own.height);
    popup.style.visibility = box.bottom < 0 || box.top > clientHeight ? "hidden" : "";
  }

  function hide() {
    shown?.removeAttribute("aria-describedby");
    shown = null;
    popup.hidden = true;
  }

  document.addEventListener("pointerover", event => {
    if (event.pointerType === "touch") return;
    const symbol = symbolAt(event.target);
    clearTimeout(leaving);
    if (symbol) show(symbol, false);
    else if (shown && shown !== document.activeElement && !popup.contains(event.target)) leaving = setTimeout(hide, 200);
  });
  document.addEventListener("pointerdown", event => {
    const symbol = symbolAt(event.target);
    isFirstTap = event.pointerType === "touch" && symbol !== shown;
    if (!symbol && !popup.contains(event.target)) hide();
  });
  document.addEventListener("click", event => {
    const symbol = symbolAt(event.target);
    if (symbol && (isFirstTap || !symbol.href)) {
      event.preventDefault();
      show(symbol, false);
    } else if (event.target.closest("a")) hide();
    isFirstTap = false;
  }, true);
  article.addEventListener("focusin", event => {
    const symbol = symbolAt(event.target);
    if (symbol?.matches(":focus-visible")) show(symbol, true);
  });
  article.addEventListener("focusout", event => {
    if (event.target === shown && !popup.contains(event.relatedTarget) && !popup.matches(":hover")) hide();
  });
  document.addEventListener("keydown", event => event.key === "Escape" && hide());
  for (const name of ["scroll", "resize"]) addEventListener(name, () => shown && place(), { capture: true, passive: true });
})();
