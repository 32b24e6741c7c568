const ROWS_ON_A_PAGE = 25;
const REACH = 14; // pixels
const ABSENT = 0xffff;

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function unfoldInPrint() {
  let shut = [];
  addEventListener("beforeprint", () => {
    shut = [...document.querySelectorAll("details:not([open])")];
    shut.forEach((one) => (one.open = true));
  });
  addEventListener("afterprint", () => shut.forEach((one) => (one.open = false)));
}

function specimenName({ columns, naming }, row) {
  const parts = naming.map((n, place) => (place ? `${columns[n].name} = ` : "") + columns[n].cells[row]);
  const line = `line ${columns[0].cells[row]}`;
  return parts.length ? `${parts.join(", ")} (${line})` : line;
}

function unpacked({ places, rows }) {
  const bytes = Uint8Array.from(atob(places), (sign) => sign.charCodeAt(0));
  return { places: new Uint16Array(bytes.buffer), rows };
}

function nearest(panels, box, x, y) {
  let best = null;
  for (const { places, rows } of panels) {
    for (let n = 0; 2 * n < places.length; n++) {
      if (places[2 * n] === ABSENT) continue;
      const across = box.left + (places[2 * n] / (ABSENT - 1)) * box.width;
      const down = box.top + (places[2 * n + 1] / (ABSENT - 1)) * box.height;
      const distance = (across - x) ** 2 + (down - y) ** 2;
      if (best && distance === best.distance) best.others++;
      else if (distance < (best ? best.distance : REACH ** 2)) {
        best = { distance, across, down, row: rows ? rows[n] : n, others: 0 };
      }
    }
  }
  return best;
}

function namePoints(data) {
  const tip = element("div", "", "tip");
  const ring = element("div", "", "ring");
  tip.setAttribute("role", "tooltip");
  const hide = () => (tip.hidden = ring.hidden = true);
  hide();
  document.body.append(tip, ring);
  addEventListener("scroll", hide);
  for (const image of document.querySelectorAll("img[data-name]")) {
    let panels;
    const point = (event) => {
      panels ??= (data.spots[image.dataset.name] ?? []).map(unpacked);
      const found = nearest(panels, image.getBoundingClientRect(), event.clientX, event.clientY);
      if (!found) return hide();
      tip.textContent = specimenName(data, found.row) + (found.others ? `, and ${found.others} more here` : "");
      tip.hidden = ring.hidden = false;
      tip.style.left = "0";
      const rightmost = document.documentElement.clientWidth - tip.offsetWidth - 4;
      tip.style.left = `${Math.max(4, Math.min(found.across - tip.offsetWidth / 2, rightmost))}px`;
      const above = found.down - tip.offsetHeight - 12;
      tip.style.top = `${above < 0 ? found.down + 12 : above}px`;
      Object.assign(ring.style, { left: `${found.across}px`, top: `${found.down}px` });
    };
    image.addEventListener("pointermove", point);
    image.addEventListener("pointerdown", point);
    // A finger leaves as soon as it has tapped.
    image.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && hide());
  }
}

function numberOf(text, decimalMark) {
  return text.trim() ? Number(text.replace(decimalMark, ".").replace("−", "-")) : NaN;
}

function numbersOf(column, decimalMark) {
  return (column.numbers ??= column.cells.map((cell) => numberOf(cell, decimalMark)));
}

function holdsNumbers(column, decimalMark) {
  const filled = column.cells.slice(0, 200).filter((cell) => cell.trim());
  return 2 * filled.filter((cell) => !Number.isNaN(numberOf(cell, decimalMark))).length > filled.length;
}

// Within one column, such as "< 1" compares. Anything else is looked for as text.
function matcher(data, query, chosen) {
  const [, relation, rest] = /^(<=|>=|<|>|=)(.*)$/.exec(query) ?? [];
  const limit = numberOf(rest ?? "", ",");
  if (chosen && !Number.isNaN(limit)) {
    const values = numbersOf(chosen, data.decimalMark);
    const holds = (value) =>
      (relation.includes("<") && value < limit) ||
      (relation.includes(">") && value > limit) ||
      (relation.includes("=") && value === limit);
    return (row) => holds(values[row]);
  }
  const wanted = query.toLowerCase();
  const columns = chosen ? [chosen] : data.columns;
  return (row) => columns.some((column) => column.cells[row].toLowerCase().includes(wanted));
}

// Cells that hold no number come last, either way.
function comparer(column, sign, decimalMark) {
  const { compare } = new Intl.Collator("en", { numeric: true });
  const byText = (a, b) => sign * compare(column.cells[a], column.cells[b]);
  if (!holdsNumbers(column, decimalMark)) return byText;
  const values = numbersOf(column, decimalMark);
  return (a, b) => Number.isNaN(values[a]) - Number.isNaN(values[b]) || sign * (values[a] - values[b]) || 0;
}

function listSpecimens(data) {
  const box = document.getElementById("specimens");
  const [search, choice] = [box.querySelector("input"), box.querySelector("select")];
  const [previous, next] = box.querySelectorAll("button");
  const kinds = data.columns.map((column) => (holdsNumbers(column, data.decimalMark) ? "" : "text"));
  const all = data.columns[0].cells.map((_, row) => row);
  let [ordered, shown, start] = [all, all, 0];

  const draw = () => {
    const rows = shown.slice(start, start + ROWS_ON_A_PAGE).map((row) => {
      const line = element("tr");
      line.append(...data.columns.map((column, n) => element("td", column.cells[row], kinds[n])));
      return line;
    });
    box.querySelector("tbody").replaceChildren(...rows);
    const range = shown.length ? `${start + 1} to ${start + rows.length} of ${shown.length}` : "None";
    const among = shown.length < all.length ? `, filtered from ${all.length}` : "";
    box.querySelector("[role=status]").textContent = range + among;
    previous.disabled = !start;
    next.disabled = start + ROWS_ON_A_PAGE >= shown.length;
  };
  const filter = () => {
    const query = search.value.trim();
    shown = query ? ordered.filter(matcher(data, query, data.columns[choice.selectedIndex - 1])) : ordered;
    start = 0;
    draw();
  };

  const heads = data.columns.map((column, n) => {
    const [head, button] = [element("th", "", kinds[n]), element("button", column.name)];
    head.append(button);
    head.addEventListener("click", () => {
      const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      heads.forEach((other) => other.removeAttribute("aria-sort"));
      head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      ordered = [...all].sort(comparer(column, sign, data.decimalMark));
      filter();
    });
    return head;
  });
  box.querySelector("thead tr").append(...heads);
  choice.append(...["any column", ...data.columns.map(({ name }) => name)].map((name) => element("option", name)));
  search.addEventListener("input", filter);
  choice.addEventListener("change", filter);
  previous.addEventListener("click", () => draw((start -= ROWS_ON_A_PAGE)));
  next.addEventListener("click", () => draw((start += ROWS_ON_A_PAGE)));
  draw();
  box.hidden = false;
}

unfoldInPrint();
const source = document.getElementById("specimen-data");
if (source) {
  const data = JSON.parse(source.textContent);
  namePoints(data);
  listSpecimens(data);
}
