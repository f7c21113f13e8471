const table = document.getElementById("scores");
const rows = [...table.tBodies[0].rows];
const [search, paper, verdict, count] = ["search", "paper", "verdict", "count"].map(id => document.getElementById(id));

function filter() {
  const words = search.value.toLowerCase().split(/\s+/);
  for (const row of rows) {
    const text = [...row.cells].map(cell => cell.textContent).join(" ").toLowerCase();
    row.hidden = !(
      ["", row.dataset.paper].includes(paper.value)
      && ["", row.dataset.verdict].includes(verdict.value)
      && words.every(word => text.includes(word))
    );
  }
  count.textContent = `${rows.filter(row => !row.hidden).length.toLocaleString("en")} of ${rows.length.toLocaleString("en")} numbers`;
}

function sort(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const numeric = heading.classList.contains("n");
  const text = row => row.cells[heading.cellIndex].textContent;
  const number = row => parseFloat(text(row).replaceAll(",", "").replace("−", "-"));
  // Blanks go last, whichever way the rest runs.
  const byNumber = (a, b) => isNaN(number(a)) - isNaN(number(b)) || sign * (number(a) - number(b)) || 0;
  const byText = (a, b) => sign * text(a).localeCompare(text(b), "en", {numeric: true});
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  table.tBodies[0].append(...rows.sort(numeric ? byNumber : byText));
}

for (const control of [search, paper, verdict]) control.addEventListener("input", filter);
for (const heading of table.tHead.rows[0].cells) heading.addEventListener("click", () => sort(heading));
filter();
