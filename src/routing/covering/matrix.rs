//! The constraints of a linear programme on a network: a column for each arc, and a row for each vertex and side row.
//!
//! Nearly all of the programme's time is spent in its two products. The entries are held both by column and by row, so
//! that each product only reads at scattered places. That measured faster than adding to them.

/// The entries of a row that are summed side by side.
const LANES: usize = 4;

/// −1 in the row `from`, 1 in the row `to`, and a first entry in a side row, which most arcs have and few exceed.
#[derive(Clone, Copy)]
struct Column {
    from: u32,
    to: u32,
    row: u32,
    value: f32,
}

#[derive(Clone, Copy)]
struct Entry {
    column: u32,
    row: u32,
    value: f32,
}

/// Some entries of one row. Spare places have the value 0.
#[derive(Clone, Copy, Default)]
struct Block {
    columns: [u32; LANES],
    values: [f32; LANES],
}

#[derive(Default)]
pub(super) struct Matrix {
    columns: Vec<Column>,
    /// The entries after each column's first, in the order of their columns.
    further: Vec<Entry>,
    blocks: Vec<Block>,
    /// Where each row's blocks end. They are listed at the first product, and no column is added after it.
    ends: Vec<usize>,
}

impl Matrix {
    pub(super) fn push(&mut self, from: usize, to: usize, entries: &[(usize, f32)]) {
        let (column, (row, value)) = (self.columns.len() as u32, entries.first().copied().unwrap_or_default());
        self.columns.push(Column { from: from as u32, to: to as u32, row: row as u32, value });
        self.further.extend(entries.iter().skip(1).map(|&(row, value)| Entry { column, row: row as u32, value }));
    }

    /// The work of one product of each kind.
    pub(super) fn size(&self) -> usize {
        3 * self.columns.len() + 2 * self.further.len()
    }

    /// Sets `gains` to what each column earns at the rows' `prices`.
    pub(super) fn gains(&self, prices: &[f32], gains: &mut [f32]) {
        for (column, gain) in self.columns.iter().zip(gains.iter_mut()) {
            *gain =
                prices[column.to as usize] - prices[column.from as usize] + column.value * prices[column.row as usize];
        }
        for entry in &self.further {
            gains[entry.column as usize] += entry.value * prices[entry.row as usize];
        }
    }

    /// Sets `sums` to what each row gets when each column carries its `units`.
    pub(super) fn sums(&mut self, units: &[f32], sums: &mut [f32]) {
        if self.ends.is_empty() {
            self.list_by_row(sums.len());
        }
        let mut first = 0;
        for (sum, &end) in sums.iter_mut().zip(&self.ends) {
            let mut lanes = [0.0; LANES];
            for block in &self.blocks[first..end] {
                let units = block.columns.map(|column| units[column as usize]);
                (0..LANES).for_each(|lane| lanes[lane] += block.values[lane] * units[lane]);
            }
            (*sum, first) = (lanes.iter().sum(), end);
        }
    }

    fn list_by_row(&mut self, count: usize) {
        let mut rows = vec![Vec::new(); count];
        for (at, column) in (0..).zip(&self.columns) {
            for (row, value) in [(column.from, -1.0), (column.to, 1.0), (column.row, column.value)] {
                rows[row as usize].push((at, value));
            }
        }
        self.further.iter().for_each(|entry| rows[entry.row as usize].push((entry.column, entry.value)));
        for mut row in rows {
            row.retain(|&(_, value)| value != 0.0);
            for entries in row.chunks(LANES) {
                let mut block = Block::default();
                for (lane, &(column, value)) in entries.iter().enumerate() {
                    (block.columns[lane], block.values[lane]) = (column, value);
                }
                self.blocks.push(block);
            }
            self.ends.push(self.blocks.len());
        }
    }
}

#[test]
fn both_products_hold_every_entry() {
    let mut matrix = Matrix::default();
    (0..4).for_each(|_| matrix.push(0, 1, &[]));
    matrix.push(1, 0, &[(2, 2.0), (3, 5.0)]);
    let (mut gains, mut sums) = ([0.0; 5], [0.0; 4]);
    matrix.gains(&[1.0, 10.0, 100.0, 1000.0], &mut gains);
    matrix.sums(&[1.0, 2.0, 3.0, 4.0, 1.0], &mut sums);
    assert_eq!((gains, sums), ([9.0, 9.0, 9.0, 9.0, 5191.0], [-9.0, 9.0, 2.0, 5.0]));
}
