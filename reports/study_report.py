"""The report of a study: what failed, what was found, and then the evidence, problem by problem."""

from pathlib import Path

from ..bench.scored import ScoredStudy
from .papers import paper_blocks
from .parts import words
from .parts.markup import write_page
from .parts.page import Block, Group, Page, Section, Text
from .parts.palette import Palette
from .sections.analysis import Analysis, analyses
from .sections.assumptions import assumption_blocks
from .sections.failures import failure_blocks
from .sections.finding import caveats, finding
from .sections.listings import instance_table, run_table
from .sections.overview import overview_blocks
from .sections.progress import progress_charts
from .sections.ranking import ranking_chart, ranking_table
from .sections.references import reference_blocks, strength_chart
from .sections.schedules import membership_blocks, schedule_blocks
from .sections.setup import setup_blocks
from .sections.significance import significance_blocks
from .sections.sizes import size_chart, size_table
from .tuning import tuning_blocks

_OPEN_NOTES = 8


def write_report(study: ScoredStudy, path: str | Path) -> Path:
    """Write the report as one HTML file that works offline."""
    return write_page(study_page(study), path)


def study_page(study: ScoredStudy) -> Page:
    """The report as data, from which both the HTML and the exported files are made."""
    problems = analyses(study)
    palette = problems[0].palette if problems else Palette([])
    overview = [*note_blocks(study), *overview_blocks(study, problems)] if len(problems) > 1 else []
    sections = [
        Section("failures", "Failures and missing runs", failure_blocks(study, palette)),
        Section("assumptions", "Assumptions", assumption_blocks(study)),
        Section("paper", "The paper's tables", paper_blocks(study)),
        Section("tuning", "Tuning", tuning_blocks(study)),
        Section("overview", "Overview", overview),
        *(Section(each.comparison.problem, each.title, _problem_blocks(each)) for each in problems),
        Section("setup", "Terms and setup", setup_blocks(study)),
    ]
    counts = {
        "instance": len(study.references),
        "method": study.runs["method"].nunique(),
        "run": len(study.runs),
    }
    subtitle = " · ".join(words.counted(count, noun) for noun, count in counts.items())
    return Page(study.title, subtitle, [section for section in sections if section.blocks])


def summary_blocks(analysis: Analysis) -> list[Block]:
    """The finding, what it leaves out, and the ranking."""
    blocks: list[Block] = [Text(finding(analysis), "finding"), *caveats(analysis)]
    return [*blocks, ranking_table(analysis)] if analysis.comparison.instances else blocks


def side_blocks(analysis: Analysis) -> list[Block]:
    """A finding and a ranking for the methods that ran on other instances than the rest."""
    blocks: list[Block] = []
    for side in analysis.side_analyses():
        own = [method for method in analysis.comparison.elsewhere if method not in side.comparison.elsewhere]
        instances = words.counted(len(side.comparison.scope), "instance")
        blocks.append(Group(f"With {words.joined(own)}, on {instances}", summary_blocks(side)))
    return blocks


def note_blocks(study: ScoredStudy) -> list[Block]:
    notes: list[Block] = [Text(note, "warning") for note in study.settings.get("notes") or ()]
    if more := notes[_OPEN_NOTES:]:
        notes[_OPEN_NOTES:] = [Group(words.counted(len(more), "more note"), more, folded=True)]
    return notes


def _problem_blocks(analysis: Analysis) -> list[Block]:
    comparison, study = analysis.comparison, analysis.study
    blocks = summary_blocks(analysis)
    if study.references["problem"].nunique() == 1:
        blocks[1:1] = note_blocks(study)
    charts = progress_charts(analysis) if comparison.instances else []
    tables: list[Block] = [instance_table(analysis), Group("Every run", [run_table(analysis)], folded=True)]
    if comparison.with_rpd:
        blocks += [ranking_chart(analysis), strength_chart(analysis)]
        if by_size := size_chart(analysis):
            charts.insert(0, by_size)
            tables.insert(0, size_table(analysis))
    tested = len(comparison.methods) > 1 and comparison.instances
    groups = [
        Group("How strong the references are", reference_blocks(analysis)),
        Group("How close, and how fast", charts),
        Group("Schedules", schedule_blocks(analysis)),
        Group("Zimmermann's λ", membership_blocks(analysis)),
        Group("Statistical tests", significance_blocks(analysis) if tested else []),
        Group("Deviations in full", tables if len(comparison.runs) else []),
    ]
    return [*blocks, *side_blocks(analysis), *(group for group in groups if group.blocks)]
