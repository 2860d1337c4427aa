// Scanned tables: their cells, and the piece of the page round each.
const tableKey = ({ source, page, table }) => JSON.stringify([source, Number(page), Number(table)]);
const scanned = new Set(state.scans.map(tableKey));
const loadedTables = new Map();
const pictures = new Map();
const cellValues = new Map();

function loadTable(place) {
  const key = tableKey(place);
  if (!loadedTables.has(key)) {
    const query = new URLSearchParams({ source: place.source, page: place.page, table: place.table });
    const loading = request(`api/table?${query}`);
    loading.catch(() => loadedTables.delete(key));
    loadedTables.set(key, loading);
  }
  return loadedTables.get(key);
}

function placeOfCell(cell) {
  const table = cell?.closest("table[data-source]");
  const row = Number(cell?.parentElement.dataset.row);
  if (!table || !row || !cell.cellIndex || !scanned.has(tableKey(table.dataset))) return null;
  const { source, page, table: number } = table.dataset;
  return { source, line: null, page: Number(page), table: Number(number), row, column: cell.cellIndex };
}

// A cell stands for its finding where that is all it holds, so that both show the same decision.
async function valueOfCell(place) {
  const key = cellKey(place);
  const { cells, decided } = await loadTable(place);
  const printed = cells[place.row - 1][place.column - 1];
  const finding = findingsInCell.get(key)?.find(({ target }) => target.printed === printed);
  if (finding) return finding;
  if (!cellValues.has(key)) {
    const blank = { computed: "", disputed: false, decision: "", correction: "", note: "" };
    const target = { ...place, printed, turn: 0 };
    cellValues.set(key, { ...blank, ...decided[`${place.row},${place.column}`], target, printed });
  }
  return cellValues.get(key);
}

async function drawTable(fold) {
  const place = state.scans[fold.dataset.scan];
  const { cells, doubtful, decided } = await loadTable(place);
  if (fold.querySelector("table")) return;
  const rows = cells.map((texts, r) => {
    const row = make("tr", {}, make("td", {}, String(r + 1)));
    row.dataset.row = r + 1;
    texts.forEach((text, c) => {
      const corrected = decided[`${r + 1},${c + 1}`]?.decision === "misread";
      const className = corrected ? "review-corrected" : doubtful[r][c] ? "review-unsure" : "";
      row.append(make("td", { className, tabIndex: r || c ? -1 : 0 }, text));
    });
    return row;
  });
  const table = make("table", { className: "printed" }, make("tbody", {}, ...rows));
  Object.assign(table.dataset, { source: place.source, page: place.page, table: place.table });
  fold.lastElementChild.append(table);
}

function neighbour(cell, down, across) {
  const rows = [...cell.closest("table").querySelectorAll("tr[data-row]")];
  const found = rows[rows.indexOf(cell.parentElement) + down]?.cells[cell.cellIndex + across];
  return found?.cellIndex ? found : cell;
}

function loadPicture(address) {
  if (!pictures.has(address)) {
    if (pictures.size > 3) pictures.delete(pictures.keys().next().value);
    const picture = make("img", { src: address });
    pictures.set(address, picture.decode().then(() => picture, () => null));
  }
  return pictures.get(address);
}

// The outline stands clear of the cell, so that it hides no ink.
function drawCrop(canvas, picture, [left, top, right, bottom]) {
  const [width, height] = [720, 264];
  Object.assign(canvas, { width, height });
  const scale = Math.min(height / (2.8 * (bottom - top)), width / (1.5 * (right - left)));
  const context = canvas.getContext("2d");
  context.translate(width / 2, height / 2);
  context.scale(scale, scale);
  context.translate(-(left + right) / 2, -(top + bottom) / 2);
  context.imageSmoothingQuality = "high";
  context.drawImage(picture, 0, 0);
  const gap = 5 / scale;
  Object.assign(context, { strokeStyle: "#9b2318", lineWidth: 3 / scale });
  context.strokeRect(left - gap, top - gap, right - left + 2 * gap, bottom - top + 2 * gap);
}

// A blank cell has no box of its own; its row and column say where it lies.
function boxOf(boxes, row, column) {
  const hasInk = ([left, top, right, bottom]) => right > left && bottom > top;
  if (hasInk(boxes[row][column])) return boxes[row][column];
  const across = boxes[row].find(hasInk);
  const down = boxes.map((cells) => cells[column]).findLast(hasInk);
  return across && down && [down[0], across[1], down[2], across[3]];
}
