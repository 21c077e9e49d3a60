import numpy as np
import pytest

from ualb.core.jit import kernel


def test_the_tests_run_every_kernel_with_its_indices_checked():
    @kernel
    def third(numbers):
        return numbers[2]

    with pytest.raises(IndexError):
        third(np.zeros(2))
