//! The loops that take O(N) for each column, compiled for each width of register and chosen at run
//! time. The width changes their speed, but not the order of their operations.

use multiversion::multiversion;
use proxhost_vector::{axpy, dot, norm};

use crate::Column;

/// Makes `sum` the combination of the `members` with these weights.
#[multiversion(targets("x86_64+avx"))]
pub fn combine(columns: &[Column], members: &[usize], weights: &[f64], sum: &mut [f64]) {
    sum.fill(0.0);
    // Two at a time, which halves the traffic to `sum`.
    let ((pairs, odd), (weight_pairs, odd_weight)) = (members.as_chunks(), weights.as_chunks());
    for (&[i, j], &[v, w]) in pairs.iter().zip(weight_pairs) {
        for ((sum, a), b) in sum.iter_mut().zip(&columns[i].entries).zip(&columns[j].entries) {
            *sum = (*sum + v * a) + w * b;
        }
    }
    for (&j, &weight) in odd.iter().zip(odd_weight) {
        axpy(weight, &columns[j].entries, sum);
    }
}

/// Sets the `product` of each column that pricing looks at.
#[multiversion(targets("x86_64+avx"))]
pub fn price(columns: &mut [Column], aggregate: &[f64]) {
    for column in columns.iter_mut().filter(|column| !column.priced_out) {
        column.product = dot(&column.entries, aggregate);
    }
}

/// Multiplies each column by `I + v u'`.
#[multiversion(targets("x86_64+avx"))]
pub fn shear(columns: &mut [Column], u: &[f64], v: &[f64]) {
    for column in columns {
        axpy(dot(u, &column.entries), v, &mut column.entries);
        column.norm = norm(&column.entries);
    }
}

/// `coordinates += Q' vector`.
#[multiversion(targets("x86_64+avx"))]
pub fn add_projection(basis: &[f64], vector: &[f64], coordinates: &mut [f64]) {
    for (q, coordinate) in basis.chunks_exact(vector.len().max(1)).zip(coordinates) {
        *coordinate += dot(q, vector);
    }
}

/// `vector -= Q coordinates`.
#[multiversion(targets("x86_64+avx"))]
pub fn subtract_combination(basis: &[f64], coordinates: &[f64], vector: &mut [f64]) {
    for (q, along) in basis.chunks_exact(vector.len().max(1)).zip(coordinates) {
        axpy(-along, q, vector);
    }
}

/// One pass of modified Gram-Schmidt: moves the part of `vector` along Q into `coordinates`.
#[multiversion(targets("x86_64+avx"))]
pub fn orthogonalise(basis: &[f64], vector: &mut [f64], coordinates: &mut [f64]) {
    for (q, coordinate) in basis.chunks_exact(vector.len().max(1)).zip(coordinates) {
        let along = dot(q, vector);
        axpy(-along, q, vector);
        *coordinate += along;
    }
}

/// Applies each rotation in turn to the next two neighbouring columns, of `rows` entries each.
#[multiversion(targets("x86_64+avx"))]
pub fn rotate_columns(basis: &mut [f64], rows: usize, rotations: &[(f64, f64)]) {
    for (column, &rotation) in rotations.iter().enumerate() {
        let (left, right) = basis[column * rows..].split_at_mut(rows);
        for (a, b) in left.iter_mut().zip(right) {
            (*a, *b) = rotate(rotation, *a, *b);
        }
    }
}

#[inline(always)]
pub fn rotate((cosine, sine): (f64, f64), a: f64, b: f64) -> (f64, f64) {
    (cosine * a + sine * b, cosine * b - sine * a)
}
