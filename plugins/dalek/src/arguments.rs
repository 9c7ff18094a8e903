//! Reads Python's integers and sequences into values that need no GIL.

use curve25519_dalek::Scalar;
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyInt, PyTuple};

use crate::element::{Element, SIZE};

/// The terms of one linear combination.
pub struct Terms {
    pub scalars: Vec<Scalar>,
    elements: Vec<Py<Element>>,
}

impl Terms {
    pub fn read(scalars: &Bound<'_, PyAny>, points: &Bound<'_, PyAny>) -> PyResult<Self> {
        let py = scalars.py();
        let reader = READER.get_or_try_init(py, || ScalarReader::new(py))?;
        let scalars = collect(scalars, |number| reader.read(&number))?;
        let elements = elements(points)?;
        if scalars.len() != elements.len() {
            return Err(PyValueError::new_err(format!(
                "{} scalars for {} elements",
                scalars.len(),
                elements.len()
            )));
        }
        Ok(Self { scalars, elements })
    }

    pub fn elements(&self) -> Vec<&Element> {
        borrow(&self.elements)
    }
}

pub fn sums(pairs: &Bound<'_, PyAny>) -> PyResult<Vec<Terms>> {
    collect(pairs, |pair| {
        Terms::read(&pair.get_item(0)?, &pair.get_item(1)?)
    })
}

pub fn elements(sequence: &Bound<'_, PyAny>) -> PyResult<Vec<Py<Element>>> {
    collect(sequence, |item| Ok(item.cast_into::<Element>()?.unbind()))
}

pub fn borrow(elements: &[Py<Element>]) -> Vec<&Element> {
    elements.iter().map(Py::get).collect()
}

fn collect<'py, T>(
    sequence: &Bound<'py, PyAny>,
    convert: impl Fn(Bound<'py, PyAny>) -> PyResult<T>,
) -> PyResult<Vec<T>> {
    let mut converted = Vec::with_capacity(sequence.len()?);
    for item in sequence.try_iter()? {
        converted.push(convert(item?)?);
    }
    Ok(converted)
}

static READER: PyOnceLock<ScalarReader> = PyOnceLock::new();

/// The stable ABI of Python 3.11 cannot read a large integer's digits, so this calls
/// `int.to_bytes(number % order, 32, "little")`, with all that can be looked up beforehand.
struct ScalarReader {
    order: Py<PyAny>,
    to_bytes: Py<PyAny>,
    size: Py<PyAny>,
}

impl ScalarReader {
    fn new(py: Python<'_>) -> PyResult<Self> {
        let int = py.get_type::<PyInt>();
        let largest = PyBytes::new(py, (-Scalar::ONE).as_bytes());
        let order = int
            .call_method1("from_bytes", (largest, "little"))?
            .add(1)?;
        Ok(Self {
            order: order.unbind(),
            to_bytes: int.getattr("to_bytes")?.unbind(),
            size: PyInt::new(py, SIZE).into_any().unbind(),
        })
    }

    fn read(&self, number: &Bound<'_, PyAny>) -> PyResult<Scalar> {
        let py = number.py();
        let reduced = number.rem(&self.order)?;
        let little = intern!(py, "little").as_any();
        let arguments = PyTuple::new(py, [&reduced, self.size.bind(py), little])?;
        let digits = self.to_bytes.bind(py).call1(arguments)?;
        let digits = digits.cast::<PyBytes>()?.as_bytes().try_into()?;
        Ok(Scalar::from_bytes_mod_order(digits))
    }
}
