//! The Python face of the backend. Each function converts its arguments, then does its work in
//! one piece, without the GIL unless the work is shorter than releasing it.

mod arguments;
mod element;
mod sum;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use pyo3::exceptions::PyValueError;
    use pyo3::prelude::*;
    use pyo3::types::PyBytes;

    use crate::arguments::{self, Terms};
    #[pymodule_export]
    use crate::element::Element;
    use crate::element::{self, SIZE};
    use crate::sum;

    /// Whether the AVX-512 code was compiled in. The processor decides whether it runs.
    #[pymodule_export]
    const BUILT_WITH_AVX512: bool = cfg!(curve25519_dalek_backend = "avx512");

    #[pyfunction]
    fn generator() -> Element {
        Element::generator()
    }

    #[pyfunction]
    fn from_uniform_bytes(data: &[u8]) -> PyResult<Element> {
        let data = data
            .try_into()
            .map_err(|_| PyValueError::new_err("expected 64 bytes"))?;
        Ok(Element::from_uniform_bytes(data))
    }

    #[pyfunction]
    fn add(left: &Element, right: &Element) -> Element {
        left.add(right)
    }

    #[pyfunction]
    fn equal(left: &Element, right: &Element) -> bool {
        left.point() == right.point()
    }

    #[pyfunction]
    fn precompute(py: Python<'_>, element: &Element) -> Element {
        py.detach(|| element.precomputed())
    }

    #[pyfunction]
    fn combine(scalars: &Bound<'_, PyAny>, elements: &Bound<'_, PyAny>) -> PyResult<Element> {
        let terms = Terms::read(scalars, elements)?;
        Ok(scalars
            .py()
            .detach(|| sum::secret(&terms.scalars, &terms.elements())))
    }

    #[pyfunction]
    fn combine_vartime(
        scalars: &Bound<'_, PyAny>,
        elements: &Bound<'_, PyAny>,
    ) -> PyResult<Element> {
        let terms = Terms::read(scalars, elements)?;
        Ok(scalars
            .py()
            .detach(|| sum::public(&terms.scalars, &terms.elements())))
    }

    #[pyfunction]
    fn combine_many(sums: &Bound<'_, PyAny>) -> PyResult<Vec<Element>> {
        let all = arguments::sums(sums)?;
        Ok(sums.py().detach(|| {
            all.iter()
                .map(|terms| sum::secret(&terms.scalars, &terms.elements()))
                .collect()
        }))
    }

    #[pyfunction]
    fn encode_many<'py>(elements: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyBytes>> {
        let py = elements.py();
        let owned = arguments::elements(elements)?;
        let data = py.detach(|| element::encode(&arguments::borrow(&owned)));
        Ok(PyBytes::new(py, data.as_flattened()))
    }

    /// Gives `None` unless `data` is a whole number of canonical encodings.
    #[pyfunction]
    fn decode_many(py: Python<'_>, data: &[u8]) -> Option<Vec<Element>> {
        let (encodings, []) = data.as_chunks::<SIZE>() else {
            return None;
        };
        py.detach(|| encodings.iter().map(Element::decode).collect())
    }
}
