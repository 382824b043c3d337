"""The jobs that value a plant at given prices, write that up, and rank the sites of a new one."""

import time
from collections.abc import Mapping

from pshs.case.helpers import parse_form
from pshs.case.parse import parse_case
from pshs.case.problems import Raw
from pshs.case.schema import Case
from pshs.jobs.runs.reports import FileReport
from pshs.jobs.runs.specs import DRAFT, Part, SiteJob, ValueFileJob, ValueJob
from pshs.jobs.solving.files import reporting
from pshs.jobs.solving.progress import Publish
from pshs.jobs.storage.store import decode
from pshs.methods.exact.session import Session
from pshs.studies.investment import Costs
from pshs.studies.site import Siting, site
from pshs.studies.value.prices import PriceFile, prices_of, with_reserve_columns
from pshs.studies.value.terms import Terms
from pshs.studies.value.valuation import (
    Size,
    Valuation,
    try_sizes,
    valued_day_by_day,
    with_foresight_valued,
)

_SIZES_EVERY_S = 1.0


def value_plant(
    job: ValueJob, inputs: Mapping[str, bytes], session: Session, publish: Publish
) -> None:
    read = None
    with reporting(job.options, publish) as (report, findings):
        file = None
        if job.upload:
            file = PriceFile(inputs[Part.FILE], job.name, job.options)
            report.preview = file.preview()
            report.guesses = {"column": next(iter(file.columns), "")}
        prices = file.prices(findings) if file else prices_of(parse_case(decode(inputs[DRAFT])))
        read = prices, parse_form(Terms, with_reserve_columns(job.terms, file))
    if read is None:
        return
    if job.sizes:
        due = 0.0
        for sizes in try_sizes(*read, session.check_stop):
            if time.perf_counter() > due:
                publish(Part.SIZES, sizes)
                due = time.perf_counter() + _SIZES_EVERY_S
        publish(Part.SIZES, sizes)
        return
    found = with_foresight_valued(*read, session.check_stop)
    publish(Part.VALUATION, found.model_dump(mode="json"))
    found.day_ahead = valued_day_by_day(found.case, found.terms, session.check_stop)
    publish(Part.VALUATION, found.model_dump(mode="json"))


def write_valuation(
    job: ValueFileJob, inputs: Mapping[str, bytes], session: Session, publish: Publish
) -> None:
    """What the valuation had not reached when its file was asked for is worked out here."""
    from pshs.presenters.value_files import WRITERS

    found = Valuation.model_validate(decode(inputs[Part.VALUATION]))
    if found.day_ahead is None:
        found.day_ahead = valued_day_by_day(found.case, found.terms, session.check_stop)
    found.costs = Costs.model_validate(job.costs) if job.costs else None
    if Part.SIZES in inputs:
        found.sizes = [Size(*row) for row in decode(inputs[Part.SIZES])]
    elif found.costs:
        *_, found.sizes = try_sizes(found.prices, found.terms, session.check_stop)
    publish(Part.FILE, WRITERS[job.ending](found))
    size = f"{found.terms.power_mw:g}MW-{found.terms.storage_hours:g}h".replace("+", "")
    publish(Part.REPORT, FileReport(name=f"value-{size}{job.ending}").model_dump())


def rank_sites(job: SiteJob, case: Case, session: Session, publish: Publish) -> bool:
    """False if it ran out of time."""

    def show(siting: Siting) -> None:
        publish(Part.REPORT, siting.model_dump(mode="json"))

    given: Raw = job.plant | job.settings
    show(siting := site(case, on_step=show, session=session, **given))
    return not siting.out_of_time
