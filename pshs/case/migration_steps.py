"""The steps of the chain in `migrations.py`, each from one format to the next."""

from pshs.case.problems import Raw

# By a control that only their page has: the kinds of run that a link of format 1 started.
_STARTED_BY = {
    "across.knob": "sweep",
    "rivals": "methods",
    "hour": "market",
    "paper": "papers",
    "size.hours": "size",
    "site.power_mw": "site",
}
_RENAMED = {
    "site.": "plant.",
    "size.efficiency": "plant.efficiency",
    "size-cost.": "cost.",
    "value-cost.": "cost.",
}


def link_from_1(link: Raw) -> Raw:
    """Its view had shares of 1 and a price per kg, and could show a point of the front."""
    old, view = link.get("view") or {}, {}
    for name, value in old.items():
        side, _, field = name.partition(".")
        factor = 100 if name in ("size.efficiency", "site.efficiency") else 1
        if field == "discount_rate":
            factor = 100
        elif field in ("first", "last") and old.get(f"{side}.knob") == "emission_price":
            factor = 1000
        if factor != 1 and isinstance(value, int | float):
            value = float(f"{value * factor:.10g}")
        for before, after in _RENAMED.items():
            if name.startswith(before):
                name = after + name.removeprefix(before)
        view[name] = value
    runs: Raw = {kind: {} for control, kind in _STARTED_BY.items() if control in old}
    if str(point := view.pop("point", None)).isdecimal():
        runs["point"] = {"position": int(point)}
    return link | {"view": view, "runs": runs}


def jobs_from_1(run: Raw) -> Raw:
    """A dashboard's run of jobs. All kinds had the same fields, and a sweep's axes named a knob."""
    jobs = {name: _job(job) for name, job in run["jobs"].items() if job["scenario"] is None}
    for axis in run["notes"].get("axes", ()):
        axis["parameter"] = axis.pop("knob")
    return run | {"jobs": jobs}


def jobs_from_2(run: Raw) -> Raw:
    """Its notes had a field for each kind of study, and always named the tab's case."""
    notes = run["notes"]
    notes["given"] = {key: notes[key] for key in ("axes", "grid") if notes.get(key)}
    if name := notes.get("paper"):
        notes["form"] = {"paper": name}
    if name := notes.get("lesson"):
        notes["form"] = {"lesson": name, f"lesson-{name}": f"{notes['value']:g}"}
    if notes.get("slot") in ("papers", "lesson", "value", "series", "import"):
        notes["draft"] = notes["origin"] = ""
    if (main := run["jobs"].get("main", {})).get("upload"):
        notes["given"] = {key: main[key] for key in ("upload", "name", "options") if key in main}
    if main.get("checked"):
        notes["slot"] = "solve"
    return run


def job_state_from_1(state: Raw) -> Raw:
    """A front's parts were named like "summary 3"."""
    parts: Raw = {}
    points: Raw = {}
    for name, key in state["parts"].items():
        part, _, position = name.partition(" ")
        (points.setdefault(position, {}) if position else parts)[part] = key
    return state | {"parts": parts, "points": points}


def _job(job: Raw) -> Raw:
    if job["kind"] != "solve":
        return job
    variant = {
        "method": job["method"],
        "settings": job["settings"],
        "parameters": job["knobs"],
        "without": job["without"] or None,
        "totals_only": job["detail"] == "summary",
    }
    return job | {"variant": variant, "checked": job["detail"] == "checked"}
