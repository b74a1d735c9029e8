//! Householder's reduction to a tridiagonal matrix, and that matrix's negative eigenpairs: by bisection
//! on Sturm's count and inverse iteration, with one eigenvalue in each vector lane.

use std::array::from_fn;

use crate::numeric::random::mix;
use crate::numeric::simd::Simd;
use crate::numeric::square::Square;
use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::memory;

pub const LANES: usize = 16;
pub type Lanes = [f64; LANES];
type Quad = [f64; 4];

/// As shares of the matrix's norm: the width to which eigenvalues are bisected, as a power of ½,
/// and the greatest residual of an eigenpair.
const HALVINGS: usize = 44;
const RESIDUAL: f64 = 1e-12;
/// Eigenvalues that differ by less than this share have their vectors made orthogonal.
const CLUSTER: f64 = 1e-2;

/// Zeros that start at a cache line: a vector load across two lines costs double.
pub struct Aligned {
    values: Vec<f64>,
    start: usize,
    len: usize,
}

impl Aligned {
    pub fn new(len: usize) -> Result<Self> {
        let values = memory::filled(len + 7, 0.0)?;
        Ok(Self { start: values.as_ptr().align_offset(64).min(7), values, len })
    }

    #[inline(always)]
    pub fn chunks<const N: usize>(&mut self) -> &mut [[f64; N]] {
        self.values[self.start..][..self.len].as_chunks_mut().0
    }
}

/// Eigenvalues, and their vectors one after the other, each padded to whole lanes.
pub type Pairs = (Vec<f64>, Aligned);

pub struct Tridiagonal {
    pub diagonal: Vec<f64>,
    /// Entry i joins rows i − 1 and i. The first and the last are 0.
    pub beside: Vec<f64>,
    /// For k from n − 1 down to 1, the k entries of the u in the reflection I − u·uᵀ.
    reflections: Vec<f64>,
    /// Gershgorin's bound on the eigenvalues.
    norm: f64,
    /// Each diagonal entry and the square, kept above 0, of the one before it, for a norm of 1.
    scaled: Vec<[f64; 2]>,
}

/// Subtracts v·wᵀ + w·vᵀ from the lower 4 × 4 tiles of a matrix, and sets y to the result times u.
#[inline(always)]
fn update_and_multiply(tiles: &mut [[Quad; 4]], [v, w, u]: [&[Quad]; 3], y: &mut [Quad]) {
    let mut rest = tiles;
    for band in 0..y.len() {
        let tiles;
        (tiles, rest) = rest.split_at_mut(band + 1);
        let ([own_v, own_w, own_u], mut sums) = ([v[band], w[band], u[band]], [[0.0; 4]; 4]);
        for (tile, (((&v, &w), &u), y)) in tiles.iter_mut().zip(v.iter().zip(w).zip(u).zip(&mut *y))
        {
            let mut sum = *y;
            for row in 0..4 {
                let a: Quad = from_fn(|j| tile[row][j] - (own_v[row] * w[j] + own_w[row] * v[j]));
                sums[row] = from_fn(|j| sums[row][j] + a[j] * u[j]);
                sum = from_fn(|j| sum[j] + a[j] * own_u[row]);
                tile[row] = a;
            }
            *y = sum;
        }
        // Hidden, or the compiler would turn the lanes across the rows to suit the last sums.
        let sums = std::hint::black_box(sums);
        // The tile on the diagonal is whole, so its transposed product is dropped.
        y[band] = from_fn(|row| (sums[row][0] + sums[row][1]) + (sums[row][2] + sums[row][3]));
    }
}

impl Tridiagonal {
    /// Reads the lower triangle.
    pub fn new(simd: Simd, matrix: &Square) -> Result<Self> {
        simd.run(
            #[inline(always)]
            || Self::reduce(matrix),
        )
    }

    /// Works from the last row up. One pass over the matrix ends a step and begins the next.
    #[inline(always)]
    fn reduce(matrix: &Square) -> Result<Self> {
        let (n, bands) = (matrix.size(), matrix.size().div_ceil(4));
        let first_tile = |band: usize| band * (band + 1) / 2;
        let mut scratch = Aligned::new(16 * (first_tile(bands) + bands))?;
        let (vectors, tiles) = scratch.chunks::<4>().split_at_mut(4 * bands);
        let tiles = tiles.as_chunks_mut::<4>().0;
        for row in 0..n {
            let (tiles, left) = (&mut tiles[first_tile(row / 4)..], row / 4 * 4);
            for (tile, entries) in tiles.iter_mut().zip(matrix[row][..left].as_chunks().0) {
                tile[row % 4] = *entries;
            }
            for (column, &entry) in matrix[row][left..=row].iter().enumerate() {
                tiles[row / 4][row % 4][column] = entry;
                tiles[row / 4][column][row % 4] = entry;
            }
        }
        let (pending, next) = vectors.split_at_mut(2 * bands);
        let ((mut v, mut w), (mut u, mut y)) =
            (pending.split_at_mut(bands), next.split_at_mut(bands));
        let (mut diagonal, mut beside) = (memory::filled(n, 0.0)?, memory::filled(n + 1, 0.0)?);
        let mut reflections = memory::reserve(n * (n - 1) / 2)?;
        for k in (0..n).rev() {
            let (own_v, own_w, band) = (v[k / 4][k % 4], w[k / 4][k % 4], k / 4);
            for (index, tile) in tiles[first_tile(band)..][..=band].iter().enumerate() {
                u[index] =
                    from_fn(|j| tile[k % 4][j] - (own_v * w[index][j] + own_w * v[index][j]));
            }
            diagonal[k] = u[band][k % 4];
            u[band][k % 4..].fill(0.0);
            let flat = &mut u.as_flattened_mut()[..k];
            let length = dot(flat, flat).sqrt();
            if length < 1e-150 {
                flat.fill(0.0);
            } else {
                beside[k] = -length.copysign(flat[k - 1]);
                flat[k - 1] -= beside[k];
                let scale = 1.0 / (length * flat[k - 1].abs()).sqrt();
                flat.iter_mut().for_each(|x| *x *= scale);
            }
            reflections.extend_from_slice(flat);
            update_and_multiply(tiles, [v, w, u], &mut y[..k.div_ceil(4)]);
            let (y_flat, u_flat) = (&mut y.as_flattened_mut()[..k], &u.as_flattened()[..k]);
            let half = 0.5 * dot(y_flat, u_flat);
            y_flat.iter_mut().zip(u_flat).for_each(|(y, u)| *y -= half * u);
            y[band][k % 4..].fill(0.0);
            (v, w, u, y) = (u, y, v, w);
        }
        let reach = |i: usize| diagonal[i].abs() + beside[i].abs() + beside[i + 1].abs();
        let norm = (0..n).map(reach).fold(1e-100, f64::max);
        let scaled =
            |i: usize| [diagonal[i] / norm, (beside[i] / norm) * (beside[i] / norm) + 1e-34];
        Ok(Self {
            scaled: memory::collect((0..n).map(scaled))?,
            diagonal,
            beside,
            reflections,
            norm,
        })
    }

    /// The number of eigenvalues below each shift: the changes of sign among the leading minors.
    #[inline(always)]
    fn count(&self, shifts: &Lanes) -> Lanes {
        let (shifts, mut counts): (Lanes, _) =
            (from_fn(|lane| shifts[lane] / self.norm), [0u64; LANES]);
        let (mut minors, mut before) = ([1.0; LANES], [0.0; LANES]);
        for rows in self.scaled.chunks(8) {
            for &[diagonal, square] in rows {
                let next: Lanes = from_fn(|lane| {
                    (diagonal - shifts[lane]) * minors[lane] - square * before[lane]
                });
                let changed = |lane: usize| (next[lane].to_bits() ^ minors[lane].to_bits()) >> 63;
                counts = from_fn(|lane| counts[lane].wrapping_add(changed(lane)));
                (minors, before) = (next, minors);
            }
            // Rescaling keeps the minors from underflow.
            for lane in 0..LANES {
                let scale = 1.0 / (minors[lane].abs() + before[lane].abs());
                (minors[lane], before[lane]) = (scale * minors[lane], scale * before[lane]);
            }
        }
        from_fn(|lane| f64::from(counts[lane] as i32))
    }

    /// Shifts just below the eigenvalues from number `first` on, as far as those are negative. The
    /// distance lets inverse iteration favour equal ones alike.
    #[inline(always)]
    fn shifts(&self, first: usize) -> Lanes {
        let (mut low, mut width) = ([-self.norm; LANES], self.norm);
        for _ in 0..HALVINGS {
            width *= 0.5;
            let counts = self.count(&from_fn(|lane| low[lane] + width));
            let passed = |lane: usize| counts[lane] <= (first + lane) as f64;
            low = from_fn(|lane| if passed(lane) { low[lane] + width } else { low[lane] });
        }
        from_fn(|lane| low[lane] - 0.25 * width)
    }

    /// Replaces x by (T − shift)⁻¹x, by elimination with row exchanges. `upper` is scratch.
    #[inline(always)]
    fn solve(&self, shifts: &Lanes, x: &mut [Lanes], upper: &mut [[Lanes; 2]]) {
        let (n, tiny) = (x.len(), f64::EPSILON * self.norm);
        let mut p: Lanes = from_fn(|lane| self.diagonal[0] - shifts[lane]);
        let (mut q, mut right) = ([self.beside[1]; LANES], x[0]);
        for i in 0..n {
            let (below, further) = (self.beside[i + 1], *self.beside.get(i + 2).unwrap_or(&0.0));
            let diagonal = *self.diagonal.get(i + 1).unwrap_or(&0.0);
            let next = *x.get(i + 1).unwrap_or(&[0.0; LANES]);
            let (x, [second, third]) = (&mut x[i], &mut upper[i]);
            for lane in 0..LANES {
                let swap = below.abs() > p[lane].abs();
                let pick = |own: f64, next: f64| if swap { (next, own) } else { (own, next) };
                let (a, b) = (pick(p[lane], below), pick(q[lane], diagonal - shifts[lane]));
                let (c, r) = (pick(0.0, further), pick(right[lane], next[lane]));
                let inverse = 1.0 / if a.0.abs() < tiny { tiny } else { a.0 };
                (second[lane], third[lane], x[lane]) =
                    (b.0 * inverse, c.0 * inverse, r.0 * inverse);
                p[lane] = b.1 - a.1 * second[lane];
                q[lane] = c.1 - a.1 * third[lane];
                right[lane] = r.1 - a.1 * x[lane];
            }
        }
        let (mut next, mut further) = ([0.0; LANES], [0.0; LANES]);
        for (x, [second, third]) in x.iter_mut().zip(upper).rev() {
            *x = from_fn(|lane| x[lane] - third[lane] * further[lane] - second[lane] * next[lane]);
            (next, further) = (*x, next);
        }
    }

    /// The Rayleigh quotients of unit vectors, and the squares of their residuals.
    #[inline(always)]
    fn quotients(&self, shifts: &Lanes, x: &[Lanes]) -> (Lanes, Lanes) {
        let (mut sums, mut squares) = ([0.0; LANES], [0.0; LANES]);
        for (i, own) in x.iter().enumerate() {
            let (before, after) = (&x[i.saturating_sub(1)], x.get(i + 1).unwrap_or(own));
            let (diagonal, left, right) = (self.diagonal[i], self.beside[i], self.beside[i + 1]);
            for lane in 0..LANES {
                let residual = (diagonal - shifts[lane]) * own[lane]
                    + left * before[lane]
                    + right * after[lane];
                sums[lane] += residual * own[lane];
                squares[lane] += residual * residual;
            }
        }
        (from_fn(|lane| shifts[lane] + sums[lane]), squares)
    }

    /// Turns eigenvectors of the tridiagonal matrix into those of the first.
    #[inline(always)]
    pub fn reflect(&self, x: &mut [Lanes]) {
        // One pass ends a reflection and takes the products for the next.
        let (mut rest, mut last, mut sums) = (&self.reflections[..], &[][..], [0.0; LANES]);
        for k in 1..x.len() {
            let u;
            (rest, u) = rest.split_at(rest.len() - k);
            let mut next: Lanes = from_fn(|lane| u[k - 1] * x[k - 1][lane]);
            for ((x, last), u) in x.iter_mut().zip(last).zip(u) {
                *x = from_fn(|lane| x[lane] - last * sums[lane]);
                next = from_fn(|lane| next[lane] + u * x[lane]);
            }
            (last, sums) = (u, next);
        }
        for (x, last) in x.iter_mut().zip(last) {
            *x = from_fn(|lane| x[lane] - last * sums[lane]);
        }
    }

    /// `None` if a pair fails its check.
    #[inline(always)]
    pub fn negative_pairs(&self) -> Result<Option<Pairs>> {
        let (n, stride) = (self.diagonal.len(), self.diagonal.len().div_ceil(LANES));
        let count = self.count(&[-f64::EPSILON * self.norm; LANES])[0] as usize;
        let (mut values, mut plain) = (memory::reserve(count)?, memory::reserve(count * n)?);
        let mut vectors = Aligned::new(count * stride * LANES)?;
        let mut scratch = Aligned::new(3 * n * LANES)?;
        let (x, upper) = scratch.chunks::<LANES>().split_at_mut(n);
        let upper = upper.as_chunks_mut().0;
        for first in (0..count).step_by(LANES) {
            let (shifts, used) = (self.shifts(first), LANES.min(count - first));
            for (row, x) in x.iter_mut().enumerate() {
                let bits = mix((first * n + row + 1) as u64);
                let bytes = (u128::from(bits) << 64 | u128::from(mix(bits))).to_le_bytes();
                x.iter_mut().zip(bytes).for_each(|(x, byte)| *x = f64::from(byte) - 127.5);
            }
            self.solve(&shifts, x, upper);
            self.solve(&shifts, x, upper);
            // Gram and Schmidt's process within each cluster; `plain` keeps the vectors as rows.
            for lane in 0..used {
                plain.extend(x.iter().map(|x| x[lane]));
                let (earlier, own) = plain.split_at_mut((first + lane) * n);
                let near = |&(_, value): &(_, &f64)| *value > (1.0 + CLUSTER) * shifts[lane];
                for (other, _) in earlier.chunks_exact(n).zip(&values).rev().take_while(near) {
                    let overlap = dot(own, other);
                    own.iter_mut().zip(other).for_each(|(own, other)| *own -= overlap * other);
                }
                let scale = 1.0 / dot(own, own).sqrt();
                own.iter_mut().for_each(|own| *own *= scale);
                x.iter_mut().zip(own).for_each(|(x, own)| x[lane] = *own);
                values.push(shifts[lane]);
            }
            let (quotients, squares) = self.quotients(&shifts, x);
            if !squares[..used].iter().all(|square| square.sqrt() <= RESIDUAL * self.norm) {
                return Ok(None);
            }
            values[first..].copy_from_slice(&quotients[..used]);
            self.reflect(x);
            for (lane, vector) in vectors.chunks::<LANES>()[first * stride..]
                .chunks_exact_mut(stride)
                .take(used)
                .enumerate()
            {
                vector.as_flattened_mut().iter_mut().zip(&*x).for_each(|(out, x)| *out = x[lane]);
            }
        }
        Ok(Some((values, vectors)))
    }
}
