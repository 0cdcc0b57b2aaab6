//! Places a graph's boxes in columns, left to right, after Sugiyama: rank the nodes, reserve a
//! lane for each edge that skips a column, order each column, then straighten.
//! No step recurses or iterates to a fixed point, so cycles and long chains are safe.

use super::graph::Edge;
use rustc_hash::FxHashMap;

pub const BOX_HEIGHT: f64 = 44.0;
const ROW_GAP: f64 = 16.0;
const COLUMN_GAP: f64 = 56.0;
const MARGIN: f64 = 28.0;
const SWEEPS: usize = 4;

#[derive(Clone, Copy, Default)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub struct Layout {
    /// The middle of each box.
    pub centers: Vec<Point>,
    /// For each edge, from its tail to its head.
    pub routes: Vec<Vec<Point>>,
    pub size: Point,
}

/// A place in a column: a box, or a lane through which edges pass. The boxes come first, under
/// their nodes' indices.
#[derive(Default)]
struct Slot {
    column: usize,
    width: f64,
    height: f64,
    /// The slots joined to this one in the columns before and after.
    left: Vec<usize>,
    right: Vec<usize>,
    center: Point,
    column_width: f64,
}

pub fn arrange(widths: &[f64], edges: &[Edge]) -> Layout {
    let mut slots: Vec<Slot> = rank(widths.len(), edges)
        .into_iter()
        .zip(widths)
        .map(|(column, &width)| Slot { column, width, height: BOX_HEIGHT, ..Slot::default() })
        .collect();
    let paths = thread_lanes(&mut slots, edges);
    let mut size = Point { x: 0.0, y: MARGIN };
    for mut columns in components(&slots) {
        order_and_straighten(&mut slots, &mut columns);
        let corner = place(&mut slots, &columns, size.y);
        size.x = size.x.max(corner.x + MARGIN);
        size.y = corner.y + MARGIN;
    }
    Layout {
        centers: slots[..widths.len()].iter().map(|s| s.center).collect(),
        routes: paths.iter().map(|path| route(&slots, path)).collect(),
        size,
    }
}

/// Each node's column. Every edge points to the right, except one that closes a cycle.
fn rank(count: usize, edges: &[Edge]) -> Vec<usize> {
    let mut successors = vec![Vec::new(); count];
    let mut is_source = vec![true; count];
    for edge in edges {
        successors[edge.from].push(edge.to);
        is_source[edge.to] = false;
    }
    let order = reverse_postorder(&successors, &is_source);
    let mut passed = vec![false; count];
    let mut columns = vec![0; count];
    for &node in &order {
        passed[node] = true;
        successors[node].retain(|&next| !passed[next]);
        for &next in &successors[node] {
            columns[next] = columns[next].max(columns[node] + 1);
        }
    }
    // Pull each node up to its first use, or every input would sit in the first column.
    for &node in order.iter().rev() {
        if let Some(nearest) = successors[node].iter().map(|&next| columns[next]).min() {
            columns[node] = nearest - 1;
        }
    }
    columns
}

/// Starting from the sources breaks each cycle just before the place where changes enter it.
fn reverse_postorder(successors: &[Vec<usize>], is_source: &[bool]) -> Vec<usize> {
    let nodes = 0..successors.len();
    let mut seen = vec![false; successors.len()];
    let mut order = Vec::new();
    for root in nodes.clone().filter(|&node| is_source[node]).chain(nodes) {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        let mut stack = vec![(root, successors[root].iter())];
        while let Some((node, rest)) = stack.last_mut() {
            if let Some(&next) = rest.find(|&&next| !seen[next]) {
                seen[next] = true;
                stack.push((next, successors[next].iter()));
            } else {
                order.push(*node);
                stack.pop();
            }
        }
    }
    order.reverse();
    order
}

/// The slots along each edge. Like edges that leave one box share their lanes.
fn thread_lanes(slots: &mut Vec<Slot>, edges: &[Edge]) -> Vec<Vec<usize>> {
    let mut lane_after = FxHashMap::default();
    let mut thread = |edge: &Edge| {
        let backward = slots[edge.from].column > slots[edge.to].column;
        let (first, last) = match backward {
            true => (edge.to, edge.from),
            false => (edge.from, edge.to),
        };
        let mut path = vec![first];
        let mut previous = first;
        for column in slots[first].column + 1..slots[last].column {
            let key = (previous, backward, edge.link);
            previous = *lane_after.entry(key).or_insert_with(|| {
                let lane = slots.len();
                slots.push(Slot { column, ..Slot::default() });
                join(slots, previous, lane);
                lane
            });
            path.push(previous);
        }
        join(slots, previous, last);
        path.push(last);
        if backward {
            path.reverse();
        }
        path
    };
    edges.iter().map(&mut thread).collect()
}

fn join(slots: &mut [Slot], left: usize, right: usize) {
    slots[left].right.push(right);
    slots[right].left.push(left);
}

/// The columns of each connected part. The parts are drawn one below the other.
fn components(slots: &[Slot]) -> Vec<Vec<Vec<usize>>> {
    let mut seen = vec![false; slots.len()];
    let mut parts = Vec::new();
    for root in 0..slots.len() {
        let mut columns: Vec<Vec<usize>> = Vec::new();
        let mut stack = vec![root];
        while let Some(index) = stack.pop() {
            if std::mem::replace(&mut seen[index], true) {
                continue;
            }
            let slot = &slots[index];
            columns.resize(columns.len().max(slot.column + 1), Vec::new());
            columns[slot.column].push(index);
            stack.extend(slot.left.iter().chain(&slot.right));
        }
        columns.retain(|column| !column.is_empty());
        columns.iter_mut().for_each(|column| column.sort_unstable());
        if !columns.is_empty() {
            parts.push(columns);
        }
    }
    parts
}

fn order_and_straighten(slots: &mut [Slot], columns: &mut [Vec<usize>]) {
    for column in columns.iter_mut() {
        align(slots, column, |_| &[]);
    }
    for _ in 0..SWEEPS {
        for column in columns.iter_mut().rev() {
            align(slots, column, |slot| &slot.right);
        }
        for column in columns.iter_mut() {
            align(slots, column, |slot| &slot.left);
        }
    }
}

/// Moves a column's slots as near to the mean height of their neighbours as their sizes allow.
fn align(slots: &mut [Slot], column: &mut [usize], neighbours: fn(&Slot) -> &[usize]) {
    let wish = |index: usize| match neighbours(&slots[index]) {
        [] => slots[index].center.y,
        others => others.iter().map(|&o| slots[o].center.y).sum::<f64>() / others.len() as f64,
    };
    let mut wishes: Vec<(usize, f64)> = column.iter().map(|&index| (index, wish(index))).collect();
    wishes.sort_by(|a, b| a.1.total_cmp(&b.1));

    // Pack the column tight, then shift each run of touching slots by the mean of their wishes.
    // A run that would climb into the one above merges with it.
    let mut runs: Vec<(f64, usize)> = Vec::new();
    let mut top = 0.0;
    for (position, &(index, wish)) in wishes.iter().enumerate() {
        column[position] = index;
        slots[index].center.y = top + slots[index].height / 2.0;
        top += slots[index].height + ROW_GAP;
        let (mut shift, mut length) = (wish - slots[index].center.y, 1);
        while let Some((above, more)) = runs.pop_if(|run| run.0 > shift) {
            shift = (shift * length as f64 + above * more as f64) / (length + more) as f64;
            length += more;
        }
        runs.push((shift, length));
    }
    let shifts = runs.iter().flat_map(|&(shift, n)| std::iter::repeat_n(shift, n));
    for (&index, shift) in column.iter().zip(shifts) {
        slots[index].center.y += shift;
    }
}

/// Fixes a component's position, starting at height `top`. Returns its bottom right corner.
fn place(slots: &mut [Slot], columns: &[Vec<usize>], top: f64) -> Point {
    let upper_edge = |&index: &usize| slots[index].center.y - slots[index].height / 2.0;
    let highest = columns.iter().flatten().map(upper_edge).fold(f64::MAX, f64::min);
    let (mut left, mut bottom) = (MARGIN, top);
    for column in columns {
        let width = column.iter().map(|&i| slots[i].width).fold(0.0, f64::max);
        for &index in column {
            let slot = &mut slots[index];
            slot.column_width = width;
            slot.center.x = left + width / 2.0;
            slot.center.y += top - highest;
            bottom = bottom.max(slot.center.y + slot.height / 2.0);
        }
        left += width + COLUMN_GAP;
    }
    Point { x: left - COLUMN_GAP, y: bottom }
}

/// An edge runs level within a column and changes height only between columns, so it never
/// crosses a box.
fn route(slots: &[Slot], path: &[usize]) -> Vec<Point> {
    let (tail, head) = (&slots[path[0]], &slots[path[path.len() - 1]]);
    let direction = (head.center.x - tail.center.x).signum();
    // A backward edge meets its boxes low, clear of the forward edges on the same side.
    let drop = if direction < 0.0 { 0.3 } else { 0.0 };
    let beside = |slot: &Slot, span: f64| Point {
        x: slot.center.x + direction * span / 2.0,
        y: slot.center.y + drop * slot.height,
    };
    let mut points = vec![beside(tail, tail.width)];
    for step in path.windows(2) {
        let (from, to) = (&slots[step[0]], &slots[step[1]]);
        points.extend([beside(from, from.column_width), beside(to, -to.column_width)]);
    }
    points.push(beside(head, -head.width));
    points
}
