"""Values cross to R and back unchanged. R itself says what it received."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from pyglasso import InputError
from r_bridge import Code, evaluate, wire
from r_bridge.from_r import from_r
from r_bridge.to_r import to_r

live = pytest.mark.r()

TABLE = pd.DataFrame(
    {
        "x": [1.5, np.nan],
        "count": pd.array([1, None], dtype="Int64"),
        "ok": pd.array([None, True], dtype="boolean"),
        "naïve name": ["é", None],
        "level": pd.Categorical(["b", None], categories=["b", "a"], ordered=True),
    },
    index=["first", "second"],
)
R_TABLE = """data.frame(
  x = c(1.5, NA), count = c(1L, NA), ok = c(NA, TRUE), `naïve name` = c("é", NA),
  level = ordered(c("b", NA), c("b", "a")), row.names = c("first", "second"), check.names = FALSE)
"""


@live
@pytest.mark.parametrize(
    ("value", "in_r"),
    [
        (None, "NULL"),
        (True, "TRUE"),
        (100, "100"),
        (np.int64(3), "3L"),
        (np.array([2**40, 1]), "c(2^40, 1)"),
        (1 + 2j, "1+2i"),
        ([np.nan, np.inf, -np.inf], "c(NA, Inf, -Inf)"),
        ([True, pd.NA], "c(TRUE, NA)"),
        (["NA", "日本"], 'c("NA", "日本")'),
        (b"\x00\xff", "as.raw(c(0, 255))"),
        ([[1, 2, 3], [4, 5, 6]], "rbind(c(1, 2, 3), c(4, 5, 6))"),
        (np.arange(6, dtype="f4").reshape(2, 3)[:, ::2], "rbind(c(0, 2), c(3, 5))"),
        (np.array([[True, False]]), "t(c(TRUE, FALSE))"),
        (np.ma.MaskedArray([1, 2], [False, True]), "c(1L, NA)"),
        (np.arange(1, 25).reshape((2, 3, 4), order="F").copy("C"), "array(1:24, 2:4)"),
        (np.zeros((0, 2)), "matrix(0, 0, 2)"),
        (pd.Series([1.0, 2.0], ["a", "b"]), "c(a = 1, b = 2)"),
        ([1, "a"], 'list(1, "a")'),
        ({"a": {"b": None}, "c": [[1], [2, 3]]}, "list(a = list(b = NULL), c = list(1, c(2, 3)))"),
        (TABLE, R_TABLE),
        (pd.DataFrame({"a": [1, 2]}), "data.frame(a = 1:2)"),
        (pd.to_datetime(["2020-01-02 03:00"]), 'as.POSIXct("2020-01-02 03:00", "UTC")'),
    ],
    ids=lambda value: type(value).__name__,
)
def test_r_receives_what_one_would_type_there(value, in_r):
    assert evaluate("identical(received, typed)", received=value, typed=Code(in_r))


@live
@pytest.mark.parametrize(
    "in_r",
    [
        'matrix(c(1, NA, 3, 4, 5, 6), 2, dimnames = list(c("a", "b"), c("x", "y", "z")))',
        'matrix(1:4 / 2, 2, dimnames = list(NULL, c("x", "y")))',
        'array(1:8 / 2, c(2, 2, 2), list(c("a", "b"), NULL, c("u", "v")))',
        "matrix(c(TRUE, NA, FALSE, TRUE), 2)",
        "c(a = 1L, b = NA)",
        'c("a", NA)',
        "list(1, 2)",
        "list(a = 1, a = 2, 3)",
        "list()",
        'structure(list(a = list(b = NULL, c = 1:2)), class = c("one", "two"), extra = 1)',
        'factor(c("u", NA, "v"))',
        "iris",
        R_TABLE,
    ],
    ids=range(13),
)
def test_an_r_object_survives_the_round_trip(in_r):
    assert evaluate("identical(back, typed)", back=evaluate(in_r), typed=Code(in_r))


@live
def test_arrays_are_indexed_as_in_r():
    array, entry = evaluate("x <- array(1:24, 2:4); list(x, x[2, 1, 3])")
    assert array.shape == (2, 3, 4)
    assert array[1, 0, 2] == entry == 14


@live
def test_missing_values_arrive_as_missing():
    logical, text, real, whole = evaluate("list(NA, NA_character_, c(1, NA), c(1L, NA))")
    assert text is pd.NA
    assert np.isnan(logical)
    with np.errstate(all="raise"):
        assert np.isnan(real * 2).tolist() == [False, True]
    assert whole.tolist() == [1, None]


@live
def test_a_data_frame_arrives_with_its_types():
    pd.testing.assert_frame_equal(evaluate(R_TABLE), TABLE)


@live
def test_text_in_a_legacy_encoding_is_decoded():
    assert evaluate('iconv("é", "UTF-8", "latin1")') == "é"


@live
def test_functions_and_environments_do_not_spoil_a_result():
    result = evaluate("list(f = sum, e = globalenv(), call = quote(f(x)), x = 1)")
    assert result == {"f": "<R function>", "e": "<R environment>", "call": "<R call>", "x": 1}


@pytest.mark.r("Matrix")
def test_sparse_matrices_stay_sparse():
    dense = np.array([[0, 2.0, 0], [3, 0, 4]])
    assert evaluate("methods::validObject(x); x[2, 3]", x=sparse.coo_array(dense)) == 4
    product = evaluate("Matrix::crossprod(x)", x=sparse.csr_matrix(dense))  # one triangle in R
    assert sparse.issparse(product)
    np.testing.assert_array_equal(product.toarray(), dense.T @ dense)


@live
def test_values_are_never_parsed():
    text = '"); stop("parsed"); ("'
    labelled = pd.DataFrame({text: [text]})
    assert evaluate("c(x, names(y), y[[1]])", x=text, y=labelled).tolist() == [text] * 3


def test_bytes_round_trip_without_r():
    value = {"table": TABLE, "matrix": np.arange(6.0).reshape(2, 3), "nothing": None}
    back = from_r(wire.loads(wire.dumps(to_r(value))))
    pd.testing.assert_frame_equal(back["table"], TABLE)
    np.testing.assert_array_equal(back["matrix"], value["matrix"])
    assert back["nothing"] is None


@pytest.mark.parametrize(
    ("value", "message"), [({1, 2}, "set cannot be sent"), (len, "Paired"), ("a\0b", "NUL")]
)
def test_what_r_cannot_hold_is_refused(value, message):
    with pytest.raises(InputError, match=message):
        wire.dumps(to_r(value))
