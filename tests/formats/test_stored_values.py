"""What a file stores may not be what its author saw: formulas that were never calculated, and legacy code pages."""

import json

import pytest

import ualb
from tests.formats.samples import patched, workbook
from ualb import InputError
from ualb.formats.saved.opening import open_balance


def with_formulas(rows, stored, calculated=False):
    content = workbook(Line=[["Task", "Time", "Pred"], ["a", 4], *rows])
    for formula, value in stored.items():
        content = patched(content, f"{formula}</f><v />".encode(), f"{formula}</f><v>{value}</v>".encode())
    return patched(content, b' fullCalcOnLoad="1"', b"") if calculated else content


@pytest.mark.parametrize(
    "content",
    [
        with_formulas([["b", "=ROUND(B2,0)", "a"]], {"ROUND(B2,0)": 0}),
        with_formulas([["b", "=B2*2", "=A2"]], {"A2": 0, "B2*2": 8}),
        with_formulas([["b", "=B2+1", "a"], ["c", "=B2*2", "a"]], {"B2+1": 0, "B2*2": 8}),
        with_formulas([["b", "=SUM($B$2:B2)", "a"]], {"B2)": 0}, calculated=True),
        with_formulas([["b", "=Other!B2", "a"], ["c", "=B2*2", "a"]], {"Other!B2": 0, "B2*2": 8}),
    ],
    ids=["time", "predecessor", "among results", "saved again without calculating", "from another sheet"],
)
def test_a_stored_zero_that_is_no_result_is_refused(read, content):
    with pytest.raises(InputError, match=r"row 3 of 'Line'.*formula without a stored value"):
        read(content)


@pytest.mark.parametrize(
    ("content", "times"),
    [
        (with_formulas([["b", "=INT(B2/9)", "a"]], {"9)": 0}, calculated=True), (4, 0)),
        (with_formulas([["b", "=B2-4", "a"]], {"B2-4": 0}), (4, 0)),
        (with_formulas([["b", "=B2-4", "a"], ["c", "=B2*2", "a"]], {"B2-4": 0, "B2*2": 8}), (4, 0, 8)),
        (with_formulas([["b", 0, "a", "=B2*3"], ["Total", "=SUM(B2:B3)"]], {"B3)": 0, "B2*3": 0}), (4, 0)),
    ],
    ids=["calculated", "checked", "among results", "not needed"],
)
def test_true_zeros_are_read(read, content, times):
    assert read(content).times == times


@pytest.mark.parametrize(
    ("names", "code_page"),
    [
        (["Měření dílu", "Čištění"], "cp1250"),
        (["Cięcie", "Łączenie części"], "cp1250"),
        (["Sıkma", "Bağlantı ölçümü"], "cp1254"),
        (["Größe prüfen 90°", "Ø8 bohren, 2 m³"], "cp1252"),
        (["Pièce à côté", "Réglage"], "cp1252"),
        (["Skæring", "Rør på plads"], "cp1252"),
        (["Резка трубы", "Сварка деталей корпуса"], "cp1251"),
    ],
)
def test_json_in_a_legacy_code_page_is_decoded_with_a_notice(read, write, caplog, names, code_page):
    tasks = [{"id": names[0], "time": 1, "pred": []}, {"id": names[1], "time": 2, "pred": names[:1]}]
    instance = read(json.dumps(tasks, ensure_ascii=False).encode(code_page))
    saved = json.dumps({"balance": [{"front": names, "back": []}]}, ensure_ascii=False).encode(code_page)
    assert instance.tasks == open_balance(write("saved.json", saved)).balance(instance)[0].front == tuple(names)
    assert caplog.text.count(f"read as {code_page}") == 2


def test_the_benchmark_formats_get_the_notice_too(write, caplog):
    ualb.read(write("a.in2", "2\n3\n4\n1,2\n-1,-1\nGröße".encode("cp1252")))
    assert "read as cp1252" in caplog.text
