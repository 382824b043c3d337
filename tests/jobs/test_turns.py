"""Who goes next, and who may start."""

from hypothesis import given
from hypothesis import strategies as st

from pshs.jobs.queueing.admission import EXTRA_PLACES, Admission
from pshs.jobs.queueing.queue import Entry, FairQueue
from pshs.jobs.runs.specs import Urgency


def test_visitors_take_turns_and_know_their_place():
    queue = FairQueue()
    for n in range(4):
        queue.put("sweeper", Entry("sweep", Urgency.STUDY, False, f"s{n}"))
    queue.put("other", Entry("front", Urgency.STUDY, False, "f"))
    queue.put("student", Entry("solve", Urgency.AWAITED, False, "urgent"))
    runs = {"student": "solve", "sweeper": "sweep", "other": "front"}
    assert [queue.place(*pair) for pair in runs.items()] == [1, 2, 3]
    assert [queue.take().work for _ in range(4)] == ["urgent", "s0", "f", "s1"]
    queue.drop("sweeper", "sweep")
    assert (len(queue), queue.place("sweeper", "sweep"), queue.take()) == (0, None, None)


@given(st.lists(st.tuples(st.sampled_from("abc"), st.sampled_from(Urgency)), max_size=12))
def test_a_place_in_the_queue_is_when_the_job_is_taken(arrivals):
    queue = FairQueue()
    for run, (visitor, urgency) in enumerate(arrivals):
        queue.put(visitor, Entry(run, urgency, False, None))
    places = {run: queue.place(visitor, run) for run, (visitor, _) in enumerate(arrivals)}
    assert [places[queue.take().run] for _ in arrivals] == list(range(1, len(arrivals) + 1))


def test_a_short_job_is_found_behind_long_ones():
    queue = FairQueue()
    for visitor, short in (("a", False), ("b", False), ("b", True)):
        queue.put(visitor, Entry("run", Urgency.AWAITED, short, (visitor, short)))
    assert (queue.take(short_only=True).work, queue.take(short_only=True)) == (("b", True), None)


def test_short_jobs_start_beside_long_ones_one_at_a_time_up_to_a_limit():
    admission = Admission(cores=2)
    long = [admission.enter(looks_short=False) for _ in range(2)]
    for _ in range(EXTRA_PLACES):
        assert (admission.admits(looks_short=False), admission.admits(looks_short=True)) == (
            False,
            True,
        )
        assert admission.processes_wanted() == len(admission.places()) + 1
        place = admission.enter(looks_short=True)
        assert not admission.admits(looks_short=True)
        place.began -= 5  # It only looked short.
    assert not admission.admits(looks_short=True)
    admission.leave(long[0])
    for place in admission.places():
        place.began -= 10
    assert (admission.admits(looks_short=False), admission.admits(looks_short=True)) == (
        False,
        True,
    )


def test_a_crowd_of_slow_small_jobs_starts_no_more_processes():
    admission = Admission(cores=2)
    for _ in range(3):
        assert admission.admits(looks_short=True)
        admission.enter(looks_short=True).began -= 5
    assert (admission.admits(looks_short=True), admission.processes_wanted()) == (False, 3)
