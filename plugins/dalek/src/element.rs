//! A group element, kept decompressed, and its encoding.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};

use curve25519_dalek::Scalar;
use curve25519_dalek::constants::{RISTRETTO_BASEPOINT_POINT, RISTRETTO_BASEPOINT_TABLE};
use curve25519_dalek::ristretto::{CompressedRistretto, RistrettoBasepointTable, RistrettoPoint};
use pyo3::prelude::*;

pub const SIZE: usize = 32;

/// Building a table costs about as much as it saves in this many multiplications.
const USES_BEFORE_TABLE: u32 = 128;

#[pyclass(frozen, module = "vldp_dalek._native")]
pub struct Element {
    point: RistrettoPoint,
    /// `point / 2`, when it comes cheaply. Encoding a point takes a square root, but the doubles
    /// of any number of points are encoded with one inversion between them.
    half: Option<RistrettoPoint>,
    table: Table,
}

enum Table {
    Never,
    Generator,
    Lazy {
        uses: AtomicU32,
        table: OnceLock<Box<RistrettoBasepointTable>>,
    },
}

impl Element {
    pub fn new(point: RistrettoPoint) -> Self {
        Self {
            point,
            half: None,
            table: Table::Never,
        }
    }

    pub fn twice(half: RistrettoPoint) -> Self {
        Self {
            half: Some(half),
            ..Self::new(half + half)
        }
    }

    pub fn generator() -> Self {
        Self::new(RISTRETTO_BASEPOINT_POINT).precomputed()
    }

    pub fn from_uniform_bytes(data: &[u8; 64]) -> Self {
        Self::new(RistrettoPoint::from_uniform_bytes(data))
    }

    pub fn decode(encoding: &[u8; SIZE]) -> Option<Self> {
        CompressedRistretto(*encoding).decompress().map(Self::new)
    }

    pub fn point(&self) -> &RistrettoPoint {
        &self.point
    }

    /// Never looks at the halves: a secret may have chosen an operand, and whether it has one
    /// would then show in the time.
    pub fn add(&self, other: &Self) -> Self {
        Self::new(self.point + other.point)
    }

    pub fn precomputed(&self) -> Self {
        let table = if self.point == RISTRETTO_BASEPOINT_POINT {
            Table::Generator
        } else {
            Table::Lazy {
                uses: AtomicU32::new(0),
                table: OnceLock::new(),
            }
        };
        Self {
            table,
            ..Self::twice(self.point * Scalar::ONE.div_by_2())
        }
    }

    pub fn is_precomputed(&self) -> bool {
        !matches!(self.table, Table::Never)
    }

    /// Counts one use, and gives the fixed-base table if it has been earned.
    pub fn table(&self) -> Option<&RistrettoBasepointTable> {
        match &self.table {
            Table::Never => None,
            Table::Generator => Some(RISTRETTO_BASEPOINT_TABLE),
            Table::Lazy { uses, table } => {
                let earned = table.get().is_some()
                    || uses.fetch_add(1, Ordering::Relaxed) >= USES_BEFORE_TABLE;
                let build = || Box::new(RistrettoBasepointTable::create(&self.point));
                earned.then(|| table.get_or_init(build).as_ref())
            }
        }
    }
}

pub fn encode(elements: &[&Element]) -> Vec<[u8; SIZE]> {
    let halves: Vec<_> = elements.iter().flat_map(|element| &element.half).collect();
    let batch = match halves.len() {
        0 => Vec::new(),
        _ => RistrettoPoint::double_and_compress_batch(halves),
    };
    let mut batch = batch.into_iter();
    elements
        .iter()
        .map(|element| {
            let batched = element.half.and_then(|_| batch.next());
            batched.unwrap_or_else(|| element.point.compress()).0
        })
        .collect()
}
