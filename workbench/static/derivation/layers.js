// A simple layout in columns, for when there is no Graphviz to ask. It takes and gives what derivation_layout.py does.

const COLUMN_GAP = 24;
const ROW_GAP = 12;

export function layered(boxes, arrows) {
  // Boxes take the even columns. An arrow has a stop in each column that it crosses, and its label at the first.
  const ranks = ranksOf(boxes.length, arrows);
  const items = boxes.map(([width, height], box) => ({ width, height, column: 2 * ranks[box], links: [] }));
  const routes = arrows.map(([from, to, width, height]) => {
    const [left, right] = ranks[from] < ranks[to] ? [items[from], items[to]] : [items[to], items[from]];
    const route = [left];
    for (let column = left.column + 1; column < right.column; column++) {
      const size = route.length === 1 ? { width, height } : { width: 0, height: 2 };
      route.push({ ...size, column, links: [], isStop: true });
    }
    route.push(right);
    route.slice(1).forEach((item, index) => {
      item.links.push(route[index]);
      route[index].links.push(item);
    });
    return { route, isReversed: left !== items[from] };
  });
  const columns = [];
  for (const item of [...items, ...routes.flatMap(({ route }) => route.slice(1, -1))]) {
    (columns[item.column] ??= []).push(item);
  }
  return {
    ...arrange(columns.filter(Boolean)),
    boxes: items.map(({ x, y }) => [x, y]),
    arrows: routes.map(({ route, isReversed }) => {
      const points = splineThrough(route);
      return { points: isReversed ? points.reverse() : points, label: [route[1].x, route[1].y] };
    }),
  };
}

// Each box comes after those that point at it, as far as cycles allow, and a source just before its first target.
function ranksOf(count, arrows) {
  const order = [];
  const seen = new Set();
  const visit = (box) => {
    if (seen.has(box)) return;
    seen.add(box);
    for (const [from, to] of arrows) if (from === box) visit(to);
    order.unshift(box);
  };
  for (let box = 0; box < count; box++) visit(box);
  const forwards = arrows.map(([from, to]) => (order.indexOf(from) < order.indexOf(to) ? [from, to] : [to, from]));
  const ranks = Array(count).fill(0);
  for (const box of order) {
    for (const [from, to] of forwards) if (from === box) ranks[to] = Math.max(ranks[to], ranks[box] + 1);
  }
  for (const box of order.reverse()) {
    const next = forwards.filter(([from]) => from === box).map(([, to]) => ranks[to]);
    if (next.length) ranks[box] = Math.min(...next) - 1;
  }
  return ranks;
}

// Sweeps move each item towards the mean height of those that it is linked to.
function arrange(columns) {
  let width = 0;
  for (const column of columns) {
    const room = Math.max(...column.map((item) => item.width));
    for (const item of column) Object.assign(item, { x: width + room / 2, y: 0, room });
    width += room + COLUMN_GAP;
    stackUp(column, () => 0);
  }
  const wish = ({ links, y }) => (links.length ? links.reduce((sum, link) => sum + link.y, 0) / links.length : y);
  for (let sweep = 0; sweep < 8; sweep++) {
    for (const column of sweep % 2 ? columns.toReversed() : columns) stackUp(column, wish);
  }
  const items = columns.flat();
  const top = items.reduce((least, item) => Math.min(least, item.y - item.height / 2), Infinity);
  for (const item of items) item.y -= top;
  const height = items.reduce((most, item) => Math.max(most, item.y + item.height / 2), 0);
  return { width: Math.max(0, width - COLUMN_GAP), height };
}

function stackUp(column, wish) {
  const wishes = new Map(column.map((item) => [item, wish(item)]));
  column.sort((one, other) => wishes.get(one) - wishes.get(other));
  let bottom = -Infinity;
  for (const item of column) {
    item.y = Math.max(wishes.get(item), bottom + ROW_GAP + item.height / 2);
    bottom = item.y + item.height / 2;
  }
  const excess = column.reduce((sum, item) => sum + item.y - wishes.get(item), 0) / column.length;
  for (const item of column) item.y -= excess;
}

// Level across each column and curved between them, so that it meets no other box. It underlines its label.
function splineThrough(route) {
  const corners = route.flatMap((item, index) => {
    const other = route[index === 0 ? 1 : index - 1];
    const reach = item.height / 2 - 6;
    const y = item.isStop ? item.y + item.height / 2 : item.y + Math.max(-reach, Math.min(reach, other.y - item.y));
    const [left, right] = [item.x - item.room / 2, item.x + item.room / 2];
    if (index === 0)
      return [
        [item.x + item.width / 2, y],
        [right, y],
      ];
    return [
      [left, y],
      [item.isStop ? right : item.x - item.width / 2, y],
    ];
  });
  const distinct = corners.filter(([x], index) => index === 0 || x > corners[index - 1][0]);
  return distinct.flatMap(([x, y], index) => {
    if (index === 0) return [[x, y]];
    const [lastX, lastY] = distinct[index - 1];
    return [
      [(lastX + x) / 2, lastY],
      [(lastX + x) / 2, y],
      [x, y],
    ];
  });
}
