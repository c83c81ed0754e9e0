"""Tables as LaTeX."""

from collections.abc import Iterable

from . import words
from .table import Table

_FLOAT_ROWS = 40
# Scales a table down only if it is too wide.
_SHRINK = r"\smallskip\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
_ESCAPES = str.maketrans(
    {
        **{character: "\\" + character for character in "&%$#_{}"},
        **{character: f"{{{character}}}" for character in "[]*"},  # or they would extend the \\ before them
        **dict.fromkeys("\n\t", " "),
        **{character: f"${character}$" for character in "<>|"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "`": r"\textasciigrave{}",
        "–": "--",
        "−": "$-$",
        "≥": r"$\geq$",
        "≤": r"$\leq$",
        "×": r"$\times$",
        "·": r"$\cdot$",
        "²": "$^2$",
        "λ": r"$\lambda$",
        "μ": r"$\mu$",
        "η": r"$\eta$",
        "χ": r"$\chi$",
        "Σ": r"$\Sigma$",
        "\ufffd": "?",
    }
)


def escaped(text: str) -> str:
    return words.text(text).replace("--", "-\0-").translate(_ESCAPES).replace("\0", "{}")


def to_latex(table: Table) -> str:
    """A `table` float or, where the rows would not fit a page, a `longtable`."""
    alignment = "".join("r" if table.is_numeric(column) else "l" for column in table.columns)
    title = table.title + "." * (not table.title.endswith((".", "?", "!")))
    caption = rf"\caption{{{escaped(f'{title} {table.note}'.strip())}}}\label{{tab:{table.name}}}"
    head = [r"\toprule", _row(column.heading for column in table.columns), r"\midrule"]
    body = [*map(_row, zip(*map(table.texts, table.columns), strict=True)), r"\bottomrule"]
    if len(table.frame) > _FLOAT_ROWS:
        repeated = [*head, r"\endfirsthead", *head, r"\endhead"]
        lines = [r"% Needs \usepackage{booktabs,longtable}", rf"\begin{{longtable}}{{{alignment}}}"]
        lines += [caption + r" \\", *repeated, *body, r"\end{longtable}"]
    else:
        lines = [r"% Needs \usepackage{booktabs,graphicx}", r"\begin{table}", r"\centering", caption, _SHRINK]
        lines += [rf"\begin{{tabular}}{{{alignment}}}", *head, *body, r"\end{tabular}}", r"\end{table}"]
    return "\n".join(lines) + "\n"


def _row(cells: Iterable[str]) -> str:
    return " & ".join(map(escaped, cells)) + r" \\"
