"""The quick reductions give what NumPy's own give."""

import numpy as np
from hypothesis import given
from hypothesis.extra.numpy import array_shapes, arrays

from pvsystem._whole import anywhere, everywhere, least, most


@given(arrays(float, array_shapes(min_dims=0, min_side=0, max_side=3)))
def test_they_agree_with_numpy_even_for_nan_and_for_nothing(values):
    values = values.T
    assert anywhere(values) is bool(values.any())
    assert everywhere(values > 0) is bool((values > 0).all())
    np.testing.assert_equal(least(values) + 0.0, values.min(initial=np.inf) + 0.0)
    np.testing.assert_equal(most(values) + 0.0, values.max(initial=-np.inf) + 0.0)
