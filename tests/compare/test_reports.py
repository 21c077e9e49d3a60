import csv
import io
import re
from dataclasses import replace
from html.parser import HTMLParser

import pytest

import ualb
from ualb.compare import Comparison
from ualb.compare.pools import environment
from ualb.compare.record import Record
from ualb.compare.reports import exports
from ualb.compare.reports.comparison_text import instance_sections, significance_sections, summary_section
from ualb.compare.significance import holm, significance
from ualb.views.terminal import show

HOSTILE = "=[red]<script>x</script>$\\a_b$|&\x1b[2J"
SETTINGS = {"time_limit": 10.0, "threads": 1, "memory_mb": 2048, "method_digest": None}


def made_up(stations_by_method, name="line{}"):
    """Instances with the lower bound 10. A tuple holds one value per seed; None is a run without a balance."""
    base, records = ualb.solve("jackson", "rpw"), []
    for method, column in stations_by_method.items():
        for index, cell in enumerate(column):
            for seed, count in enumerate(cell if isinstance(cell, tuple) else [cell]):
                status = "unknown" if count is None else "optimal" if count == 10 else "feasible"
                values = {
                    "stations": count,
                    "objective": count,
                    "lower_bound": 10,
                    "trace": ((0.01, count),) if count else (),
                }
                result = replace(
                    base, instance=name.replace("{}", str(index)), method=method, seed=seed, status=status, **values
                )
                records.append(Record("", str(index), False, SETTINGS, environment(), result))
    return Comparison(records)


def printed(comparison, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    show(instance_sections(comparison), same_columns=True)
    show([*significance_sections(comparison, brief=True), summary_section(comparison)])
    return capsys.readouterr().out


def test_the_summary_averages_seeds_and_counts_failures():
    good, bad = made_up({"bad": [None, 12], "good": [(10, 11), (10, 10)]}).summary()
    assert (good.method, good.reached, good.mean_gap, good.worst_gap) == (
        "good",
        1.5,
        pytest.approx(0.025),
        pytest.approx(0.1),
    )
    assert (bad.failed, bad.reached, bad.mean_gap) == (1, 0, pytest.approx(0.2))


def test_gaps_to_an_unproven_optimum_are_marked(capsys, monkeypatch):
    proven, unproven = printed(made_up({"a": [10, 11]}), capsys, monkeypatch).split("line1")
    assert "<=" not in proven
    assert re.search(r"not proven.*a +11 +<=10.0%", unproven, re.DOTALL)


def test_twenty_methods_fit_in_eighty_columns_uncut(capsys, monkeypatch):
    methods = {f"de-randtobest1-ex{index:02}": [(11, 112, 13 + index % 2)] * 7 + [None] for index in range(20)}
    text = printed(made_up(methods, "scholl/barthol2@17{}"), capsys, monkeypatch)
    assert max(map(len, text.splitlines())) <= 80
    assert "…" not in text
    assert text.count("de-randtobest1-ex19") == 11


def test_statistics_match_values_worked_by_hand():
    tests = significance(made_up({"a": [10] * 6, "b": [11, 12, 13, 14, 15, 16], "c": [(20, 22), 23, 25, 27, 29, None]}))
    assert tests.mean_ranks == {"a": 1, "b": 2, "c": 3}
    assert (tests.friedman_statistic, tests.friedman_p) == pytest.approx((12, 0.00247875))
    assert [(pair.wins, pair.ties, pair.losses, pair.p, pair.p_holm) for pair in tests.pairs] == [
        (6, 0, 0, 2 / 64, 6 / 64)
    ] * 3
    assert holm({"x": 0.01, "y": 0.04, "z": 0.03}) == pytest.approx({"x": 0.03, "z": 0.06, "y": 0.06})


def test_ties_and_small_studies_get_no_test():
    assert significance(made_up({"a": [10] * 5, "b": [11] * 5})) is None
    (section,) = significance_sections(made_up({"a": [10] * 6, "b": [10] * 6, "c": [10] * 6}))
    assert section.notes == ["All methods tie on all 6 instances, so there is no difference to test."]


def test_names_stay_text_in_every_export(capsys, monkeypatch):
    comparison = made_up({HOSTILE: [10] * 6, "_other": [11] * 6}, HOSTILE + "{}")
    assert HOSTILE.replace("\x1b", "?") in printed(comparison, capsys, monkeypatch)
    assert next(csv.DictReader(io.StringIO(exports.as_csv(comparison).decode())))["method"] == "'" + HOSTILE
    assert r"=\[red\]&lt;script&gt;x&lt;/script&gt;\$\\a\_b\$\|&amp;" in exports.as_markdown(comparison)
    assert r"\$\textbackslash{}a\_b\$\textbar{}\&" in exports.as_latex(comparison)

    tags, page = [], exports.as_html(comparison)
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(page)
    assert [sum(tag == wanted for tag, _ in tags) for wanted in ("script", "svg")] == [1, 3]
    links = [value for _, attributes in tags for key, value in attributes.items() if key.endswith(("href", "src"))]
    assert all(link.startswith(("#", "data:")) for link in links)


def test_a_study_without_any_balance_still_exports():
    assert "unknown" in exports.as_html(made_up({"a": [None]}))
