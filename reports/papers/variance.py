"""Analyses of variance in the form that the papers print."""

from collections.abc import Mapping

import pandas as pd

from ..parts import words
from ..parts.table import Table
from .rows import Row
from .tables import beside

HEADINGS = {"df": "df", "ss": "SS", "ms": "MS", "f": "F", "p": "p"}
EFFECT = "Partial η²"


def anova_rows(data: pd.DataFrame, terms: Mapping[str, str]) -> list[Row]:
    """Sequential sums of squares of the column `value`. `terms` names each term of the formula.

    There are no rows without two methods and some repetition, and no F without residual variance.
    """
    from statsmodels.formula.api import ols
    from statsmodels.stats.anova import anova_lm

    if data["method"].nunique() < 2:
        return []
    model = ols(f"value ~ {' + '.join(terms)}", data).fit()
    if model.df_resid < 1:
        return []
    testable = model.ssr > 1e-18 * model.uncentered_tss
    table = anova_lm(model, scale=None if testable else 1).set_axis(list(HEADINGS), axis=1)
    if not testable:
        table[["f", "p"]] = float("nan")
    else:
        table["effect"] = (table["ss"] / (table["ss"] + model.ssr)).drop("Residual")
    names = {**terms, "Residual": "Error"}
    rows = [{"source": name, **table.loc[term]} for term, name in names.items()]
    return [*rows, {"source": "Total", "df": table["df"].sum(), "ss": table["ss"].sum()}]


def anova_table(name: str, title: str, rows: list[Row], note: str) -> Table | None:
    if rows and words.absent(rows[0]["f"]):
        note += " Our values have no residual variance, so there is no test."
    note += " A published p of 0 is rounded."
    return beside(
        name, title, {"source": "Source"}, HEADINGS | {"effect": EFFECT}, rows, note, {"p": _p_value}
    )


def _p_value(value: float | None) -> str:
    return "0" if value == 0 else words.p_value(value)
