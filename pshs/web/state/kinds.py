"""The kinds of run. Each is declared once, beside the page that shows it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from pshs.case.problems import Raw
from pshs.jobs.runs import answers, plans
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import MAIN, Job, Part

if TYPE_CHECKING:
    from pshs.web.state.workspace import Workspace

FRONT_POINTS = 11
KINDS: dict[str, "Kind"] = {}


@dataclass(frozen=True)
class Plan:
    jobs: dict[str, Job]
    about: str = ""  # what tells this run from others of its kind
    given: Raw = field(default_factory=dict)  # what is needed later to read its answer
    of_case: bool = True  # it depends on the open case


def has(part: Part) -> Callable[[Run], bool]:
    return lambda run: run.has_answer(part)


@dataclass(frozen=True, eq=False)
class Kind:
    """A tab shows one run of each kind.

    `plan` gets the form: the values of the `controls`, with whatever else the run is given.
    """

    name: str
    title: str
    page: str  # where its answer is shown; none if it has no answer to go back to
    plan: Callable[["Workspace", Raw], Plan] = lambda workspace, form: Plan({})
    controls: tuple[str, ...] = ()  # how their names begin
    defaults: Callable[["Workspace"], Raw] = lambda workspace: {}  # for controls left empty
    subject: str = ""  # a control that changes the question, so that no earlier answer is shown
    has_answer: Callable[[Run], bool] = field(default=has(Part.SUMMARY))  # enough to draw
    is_shared: bool = True  # a link to its page starts it again
    then: Callable[["Workspace", Run], None] | None = None  # for the tab, once it has ended

    def __post_init__(self) -> None:
        KINDS[self.name] = self

    def form(self, workspace: "Workspace") -> Raw:
        """Its inputs as they stand. Numbers are text, as they are in the boxes."""
        defaults = self.defaults(workspace)
        typed = {
            name: defaults.get(name, "") if value in (None, "") else value
            for name, value in workspace.controls(*self.controls).items()
        }
        return {name: as_typed(value) for name, value in (defaults | typed).items()}


def as_typed(value: object) -> object:
    return f"{value:.12g}" if type(value) in (int, float) else value


def _solve(workspace: "Workspace", form: Raw) -> Plan:
    """`form` may hold a longer time limit."""
    settings = plans.allowed_settings(workspace.settings | form)
    earlier = workspace.best_solve() or workspace.run(SOLVE)
    if not (earlier and earlier.key_of(MAIN, Part.SCHEDULE)):
        earlier = workspace.earlier_run(SOLVE)
    return Plan(plans.solve_jobs(workspace.draft, settings, earlier, workspace.picked))


def _trace(workspace: "Workspace", _: Raw) -> Plan:
    return Plan(plans.trade_off_jobs(workspace.case, FRONT_POINTS, workspace.solver_settings))


def _has_schedule(run: Run) -> bool:
    return answers.schedule(run, MAIN) is not None


def _pick(workspace: "Workspace", run: Run) -> None:
    workspace.pick(run, run.notes.given["position"])


SOLVE = Kind("solve", "Solve", "/", _solve, has_answer=_has_schedule, is_shared=False)
FRONT = Kind("front", "Trade-off curve", "/", _trace)
# A link of format 1 names a point, which can be picked only once its curve is traced.
Kind("point", "Point of a link", "", _trace, then=_pick)
