"""A MATLAB file gives plain arrays, or a clear error."""

import io
import struct
import zlib

import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

from betaphi.datasets.reading.matlab import Unread, is_matlab, matlab_variables
from betaphi.errors import InputError

VARIABLES = {
    "a": np.arange(6, dtype=np.uint8).reshape(2, 3),
    "text": "S-S",
    "rows": np.array(["ab ", "cde"]),
    "cells": np.array([[np.ones((1, 2)), "x"]], dtype=object),
    "record": {"k": 1.5, "none": np.zeros((0, 0))},
    "thin": sparse.csc_matrix(np.eye(2)),
    "wave": np.array([1j]),
}


def saved(variables, **options):
    savemat(file := io.BytesIO(), variables, **options)
    return file.getvalue()


@pytest.mark.parametrize("compressed", [False, True])
def test_each_kind_of_variable(compressed):
    content = saved(VARIABLES, do_compression=compressed)
    found = matlab_variables(content)
    assert is_matlab(content)
    assert found["a"].dtype == float
    assert found["a"].tolist() == [[0, 1, 2], [3, 4, 5]]
    assert (found["text"], found["rows"]) == ("S-S", ["ab", "cde"])
    assert (found["cells"][0, 0].tolist(), found["cells"][0, 1]) == ([[1, 1]], "x")
    assert (found["record"]["k"].item(), found["record"]["none"].size) == (1.5, 0)
    assert (found["thin"], found["wave"]) == (Unread("a sparse matrix"), Unread("complex numbers"))
    assert list(matlab_variables(content, ["text", "absent"])) == ["text"]


def test_other_formats_are_refused_by_name():
    with pytest.raises(InputError, match=r"format 7\.3.*-v7"):
        matlab_variables(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(400))
    for content in (b"", b"a,b\n1,2\n" * 40, saved({"a": np.eye(9)}, format="4")):
        with pytest.raises(InputError, match="not in MATLAB's formats"):
            matlab_variables(content)


def test_the_limits_hold_before_anything_is_inflated():
    whole = saved({"a": np.zeros((1, 200))})
    packed = zlib.compress(struct.pack("<II", 14, 4_000_000_000) + whole[136:])
    with pytest.raises(InputError, match="4,000 MB when unpacked are over the limit"):
        matlab_variables(whole[:128] + struct.pack("<II", 15, len(packed)) + packed)
    with pytest.raises(InputError, match="values are over the limit"):
        matlab_variables(whole.replace(struct.pack("<ii", 1, 200), struct.pack("<ii", 10**6, 10**6)))


@pytest.mark.parametrize("compressed", [False, True])
def test_a_damaged_file_never_crashes(compressed):
    whole, random, refused = saved(VARIABLES, do_compression=compressed), np.random.default_rng(0), 0
    for _ in range(300):
        content = bytearray(whole)
        content[random.integers(128, len(whole))] = random.choice([0, 1, 8, 14, 15, 99, 255])
        try:
            matlab_variables(bytes(content))
        except InputError:
            refused += 1
    assert refused > 100
    with pytest.raises(InputError, match="damaged or cut short"):
        matlab_variables(whole[:-9])
