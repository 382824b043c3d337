"""Each paper's page, from real but shortened runs."""

import json

import pytest
from plotly.io.json import to_json_plotly

from pshs.jobs.runs import Run
from pshs.jobs.tasks import perform
from pshs.web.papers import PAPERS
from pshs.web.papers.parts import Answers
from pshs.web.workspace import case_of

SHORT = {
    "glowworm": {"iterations": 60},
    "market-genetic": {"generations": 60},
    "exact": {"gap": 0.02},
}


@pytest.mark.parametrize(
    ("name", "figures"),
    [("fadil-genetic", 6), ("fadil-fmsg", 2), ("yasar", 1), ("chen", 2), ("naidoo", 5)],
)
def test_a_paper_fills_in(stores, name, figures):
    paper = PAPERS[name]
    run = Run.create("visitor", paper.jobs(), {})
    before = to_json_plotly(paper.sections(Answers(run)))
    for job_name, job in paper.jobs().items():
        if name == "fadil-genetic" and not (
            job_name.startswith("exact") or job_name.endswith(("none 0.5", "75 0.5"))
        ):
            continue
        parts = {}

        def publish(part, value, job_name=job_name, parts=parts):
            parts[part] = f"{run.id} {job_name} {part}"
            stores.results.set(parts[part], value, 600)

        job.settings |= SHORT.get(job.method, {})
        perform(job, case_of(job.draft), None, publish)
        run.set_state(job_name, {"state": "done", "parts": parts})
    answers = Answers(Run.load(run.id))
    after = to_json_plotly(paper.sections(answers))
    assert (after.count('"Graph"'), answers.unverified) == (figures, [])
    dash = json.dumps("–", ensure_ascii="–" not in after)
    assert after.count(dash) < before.count(dash)
