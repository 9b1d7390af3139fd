"""Reading a file's content as `mirab read` does."""

import pytest

from mirab.files.reading.options import OpenQuestionError, ReadOptions
from mirab.files.reading.reader import Reader


class Reading:
    def __init__(self, content, **options):
        reader = Reader(content.encode() if isinstance(content, str) else content, ReadOptions(**options))
        self.found, self.findings = reader.read(), reader.findings
        self.series = {each.name: {each.label(i): v for i, v in enumerate(each.values)} for each in self.found}
        self.words = " ".join(finding.message for finding in self.findings)

    @property
    def only(self):
        [values] = self.series.values()
        return values

    def rows(self, kind):
        return [row for finding in self.findings if finding.kind == kind for row in finding.rows]


def question(content, **options):
    """The option that is asked for, and its choices."""
    with pytest.raises(OpenQuestionError) as raised:
        Reading(content, **options)
    return raised.value.question.option, [choice.value for choice in raised.value.question.choices]
