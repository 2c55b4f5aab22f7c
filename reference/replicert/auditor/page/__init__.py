"""An audit as one HTML page, which needs no script, no network and no other file."""

import os
from typing import TYPE_CHECKING

from replicert.auditor.page.markup import document
from replicert.auditor.page.sampled import sampled_sections
from replicert.auditor.report import Report
from replicert.files.output import write_whole

if TYPE_CHECKING:
    from replicert.auditor.exact.report import ExactReport


def write_page(report: "Report | ExactReport", path: str | os.PathLike[str]) -> None:
    """Write the page of a sampled or an exact audit: whole, or not at all."""
    if isinstance(report, Report):
        sections = sampled_sections(report)
    else:
        from replicert.auditor.page.exact import exact_sections

        sections = exact_sections(report)
    title = f"Audit of the {report.problem.name} tester: {report.verdict}"
    write_whole(path, document(title, sections).encode())
